<additional>
    <tlLogic id="F" type="static" programID="retimed" offset="0">
        <phase duration="35" state="rrrGGGgrrrGGGg"/>
        <phase duration="3" state="rrryyyyrrryyyy"/>
        <phase duration="31" state="GGgrrrrGGgrrrr"/>
        <phase duration="3" state="yyyrrrryyyrrrr"/>
    </tlLogic>
</additional>
