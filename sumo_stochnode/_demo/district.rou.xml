<?xml version="1.0" encoding="UTF-8"?>
<routes>
    <route id="route0" edges="west_D D_E E_F F_east"/>
    <route id="route1" edges="west_D D_E E_F F_I I_south"/>
    <route id="route2" edges="west_D D_G G_H H_I I_harbour"/>
    <route id="route3" edges="east_F F_E E_D D_west"/>
    <route id="route4" edges="east_F F_C C_north"/>
    <route id="route5" edges="north_C C_F F_I I_south"/>
    <route id="route6" edges="north_C C_F F_E E_D D_west"/>
    <route id="route7" edges="south_I I_F F_C C_north"/>
    <route id="route8" edges="south_I I_harbour"/>
    <route id="route9" edges="park_A A_B B_C C_north"/>
    <route id="route10" edges="park_A A_D D_E E_F F_east"/>
    <route id="route11" edges="north_C C_B B_A A_park"/>
    <route id="route12" edges="station_G G_H H_I I_harbour"/>
    <route id="route13" edges="harbour_I I_H H_G G_station"/>
    <route id="route14" edges="station_G G_D D_A A_park"/>
    <route id="route15" edges="school_B B_E E_H H_G G_station"/>
    <route id="route16" edges="harbour_I I_H H_E E_B B_school"/>
    <route id="route17" edges="station_G G_H H_E E_B B_school"/>
    <flow id="flow0_0" route="route0" begin="0" end="900" period="exp(0.1908)" departLane="best"/>
    <flow id="flow1_0" route="route1" begin="0" end="900" period="exp(0.0250)" departLane="best"/>
    <flow id="flow2_0" route="route2" begin="0" end="900" period="exp(0.0100)" departLane="best"/>
    <flow id="flow3_0" route="route3" begin="0" end="900" period="exp(0.1033)" departLane="best"/>
    <flow id="flow4_0" route="route4" begin="0" end="900" period="exp(0.0133)" departLane="best"/>
    <flow id="flow5_0" route="route5" begin="0" end="900" period="exp(0.0667)" departLane="best"/>
    <flow id="flow6_0" route="route6" begin="0" end="900" period="exp(0.0150)" departLane="best"/>
    <flow id="flow7_0" route="route7" begin="0" end="900" period="exp(0.0633)" departLane="best"/>
    <flow id="flow8_0" route="route8" begin="0" end="900" period="exp(0.0117)" departLane="best"/>
    <flow id="flow9_0" route="route9" begin="0" end="900" period="exp(0.0283)" departLane="best"/>
    <flow id="flow10_0" route="route10" begin="0" end="900" period="exp(0.0183)" departLane="best"/>
    <flow id="flow11_0" route="route11" begin="0" end="900" period="exp(0.0200)" departLane="best"/>
    <flow id="flow12_0" route="route12" begin="0" end="900" period="exp(0.0433)" departLane="best"/>
    <flow id="flow13_0" route="route13" begin="0" end="900" period="exp(0.0467)" departLane="best"/>
    <flow id="flow14_0" route="route14" begin="0" end="900" period="exp(0.0150)" departLane="best"/>
    <flow id="flow15_0" route="route15" begin="0" end="900" period="exp(0.0183)" departLane="best"/>
    <flow id="flow16_0" route="route16" begin="0" end="900" period="exp(0.0150)" departLane="best"/>
    <flow id="flow17_0" route="route17" begin="0" end="900" period="exp(0.0067)" departLane="best"/>
    <flow id="flow0_900" route="route0" begin="900" end="2100" period="exp(0.3181)" departLane="best"/>
    <flow id="flow1_900" route="route1" begin="900" end="2100" period="exp(0.0417)" departLane="best"/>
    <flow id="flow2_900" route="route2" begin="900" end="2100" period="exp(0.0167)" departLane="best"/>
    <flow id="flow3_900" route="route3" begin="900" end="2100" period="exp(0.1722)" departLane="best"/>
    <flow id="flow4_900" route="route4" begin="900" end="2100" period="exp(0.0222)" departLane="best"/>
    <flow id="flow5_900" route="route5" begin="900" end="2100" period="exp(0.1111)" departLane="best"/>
    <flow id="flow6_900" route="route6" begin="900" end="2100" period="exp(0.0250)" departLane="best"/>
    <flow id="flow7_900" route="route7" begin="900" end="2100" period="exp(0.1056)" departLane="best"/>
    <flow id="flow8_900" route="route8" begin="900" end="2100" period="exp(0.0194)" departLane="best"/>
    <flow id="flow9_900" route="route9" begin="900" end="2100" period="exp(0.0472)" departLane="best"/>
    <flow id="flow10_900" route="route10" begin="900" end="2100" period="exp(0.0306)" departLane="best"/>
    <flow id="flow11_900" route="route11" begin="900" end="2100" period="exp(0.0333)" departLane="best"/>
    <flow id="flow12_900" route="route12" begin="900" end="2100" period="exp(0.0722)" departLane="best"/>
    <flow id="flow13_900" route="route13" begin="900" end="2100" period="exp(0.0778)" departLane="best"/>
    <flow id="flow14_900" route="route14" begin="900" end="2100" period="exp(0.0250)" departLane="best"/>
    <flow id="flow15_900" route="route15" begin="900" end="2100" period="exp(0.0306)" departLane="best"/>
    <flow id="flow16_900" route="route16" begin="900" end="2100" period="exp(0.0250)" departLane="best"/>
    <flow id="flow17_900" route="route17" begin="900" end="2100" period="exp(0.0111)" departLane="best"/>
    <flow id="flow0_2100" route="route0" begin="2100" end="3600" period="exp(0.1590)" departLane="best"/>
    <flow id="flow1_2100" route="route1" begin="2100" end="3600" period="exp(0.0208)" departLane="best"/>
    <flow id="flow2_2100" route="route2" begin="2100" end="3600" period="exp(0.0083)" departLane="best"/>
    <flow id="flow3_2100" route="route3" begin="2100" end="3600" period="exp(0.0861)" departLane="best"/>
    <flow id="flow4_2100" route="route4" begin="2100" end="3600" period="exp(0.0111)" departLane="best"/>
    <flow id="flow5_2100" route="route5" begin="2100" end="3600" period="exp(0.0556)" departLane="best"/>
    <flow id="flow6_2100" route="route6" begin="2100" end="3600" period="exp(0.0125)" departLane="best"/>
    <flow id="flow7_2100" route="route7" begin="2100" end="3600" period="exp(0.0528)" departLane="best"/>
    <flow id="flow8_2100" route="route8" begin="2100" end="3600" period="exp(0.0097)" departLane="best"/>
    <flow id="flow9_2100" route="route9" begin="2100" end="3600" period="exp(0.0236)" departLane="best"/>
    <flow id="flow10_2100" route="route10" begin="2100" end="3600" period="exp(0.0153)" departLane="best"/>
    <flow id="flow11_2100" route="route11" begin="2100" end="3600" period="exp(0.0167)" departLane="best"/>
    <flow id="flow12_2100" route="route12" begin="2100" end="3600" period="exp(0.0361)" departLane="best"/>
    <flow id="flow13_2100" route="route13" begin="2100" end="3600" period="exp(0.0389)" departLane="best"/>
    <flow id="flow14_2100" route="route14" begin="2100" end="3600" period="exp(0.0125)" departLane="best"/>
    <flow id="flow15_2100" route="route15" begin="2100" end="3600" period="exp(0.0153)" departLane="best"/>
    <flow id="flow16_2100" route="route16" begin="2100" end="3600" period="exp(0.0125)" departLane="best"/>
    <flow id="flow17_2100" route="route17" begin="2100" end="3600" period="exp(0.0056)" departLane="best"/>
</routes>
