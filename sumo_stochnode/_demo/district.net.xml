<?xml version="1.0" encoding="UTF-8"?>

<net version="1.20" junctionCornerDetail="5" limitTurnSpeed="5.50" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xsi:noNamespaceSchemaLocation="http://sumo.dlr.de/xsd/net_file.xsd">

    <location netOffset="260.00,320.00" convBoundary="0.00,0.00,900.00,650.00" origBoundary="-260.00,-320.00,640.00,330.00" projParameter="!"/>

    <edge id=":A_0" function="internal">
        <lane id=":A_0_0" index="0" speed="11.11" length="13.26" shape="286.48,512.03 283.00,511.87 279.85,511.90 276.71,512.11 273.25,512.50"/>
    </edge>
    <edge id=":A_1" function="internal">
        <lane id=":A_1_0" index="0" speed="8.41" length="3.71" shape="286.48,512.03 282.95,511.28 282.86,511.22"/>
    </edge>
    <edge id=":A_6" function="internal">
        <lane id=":A_6_0" index="0" speed="8.41" length="10.04" shape="282.86,511.22 280.31,509.56 278.55,506.86 277.67,503.19"/>
    </edge>
    <edge id=":A_2" function="internal">
        <lane id=":A_2_0" index="0" speed="6.99" length="9.20" shape="280.86,502.86 281.44,505.34 282.61,507.17 284.36,508.33 286.69,508.83"/>
    </edge>
    <edge id=":A_3" function="internal">
        <lane id=":A_3_0" index="0" speed="8.01" length="13.93" shape="280.86,502.86 280.72,506.66 279.40,509.53 276.92,511.48 273.25,512.50"/>
    </edge>
    <edge id=":A_4" function="internal">
        <lane id=":A_4_0" index="0" speed="6.51" length="8.86" shape="272.84,509.33 275.17,508.68 276.75,507.44 277.59,505.61 277.67,503.19"/>
    </edge>
    <edge id=":A_5" function="internal">
        <lane id=":A_5_0" index="0" speed="11.11" length="13.88" shape="272.84,509.33 276.39,508.93 279.75,508.71 283.11,508.68 286.69,508.83"/>
    </edge>
    <edge id=":B_0" function="internal">
        <lane id=":B_0_0" index="0" speed="6.77" length="9.37" shape="508.40,532.00 508.03,529.57 506.92,527.78 505.08,526.63 502.50,526.11"/>
    </edge>
    <edge id=":B_1" function="internal">
        <lane id=":B_1_0" index="0" speed="8.33" length="14.53" shape="508.40,532.00 508.40,517.46"/>
    </edge>
    <edge id=":B_2" function="internal">
        <lane id=":B_2_0" index="0" speed="8.37" length="14.44" shape="508.40,532.00 508.96,528.25 510.63,525.44 513.43,523.58 517.34,522.66"/>
    </edge>
    <edge id=":B_3" function="internal">
        <lane id=":B_3_0" index="0" speed="6.95" length="9.64" shape="517.66,525.84 515.01,526.45 513.11,527.68 511.98,529.53 511.60,532.00"/>
    </edge>
    <edge id=":B_4" function="internal">
        <lane id=":B_4_0" index="0" speed="11.11" length="15.18" shape="517.66,525.84 513.89,526.14 510.08,526.29 506.27,526.28 502.50,526.11"/>
    </edge>
    <edge id=":B_5" function="internal">
        <lane id=":B_5_0" index="0" speed="7.83" length="4.33" shape="517.66,525.84 513.61,525.67 513.36,525.54"/>
    </edge>
    <edge id=":B_12" function="internal">
        <lane id=":B_12_0" index="0" speed="7.83" length="10.26" shape="513.36,525.54 510.71,524.21 508.98,521.48 508.40,517.46"/>
    </edge>
    <edge id=":B_6" function="internal">
        <lane id=":B_6_0" index="0" speed="6.30" length="9.04" shape="511.60,517.46 511.96,519.95 513.03,521.65 514.83,522.55 517.34,522.66"/>
    </edge>
    <edge id=":B_7" function="internal">
        <lane id=":B_7_0" index="0" speed="8.33" length="14.53" shape="511.60,517.46 511.60,532.00"/>
    </edge>
    <edge id=":B_8" function="internal">
        <lane id=":B_8_0" index="0" speed="7.91" length="14.54" shape="511.60,517.46 511.03,521.47 509.32,524.25 506.48,525.80 502.50,526.11"/>
    </edge>
    <edge id=":B_9" function="internal">
        <lane id=":B_9_0" index="0" speed="6.40" length="9.13" shape="502.70,522.92 505.20,522.72 506.98,521.74 508.04,519.99 508.40,517.46"/>
    </edge>
    <edge id=":B_10" function="internal">
        <lane id=":B_10_0" index="0" speed="11.11" length="14.65" shape="502.70,522.92 506.40,523.09 510.03,523.10 513.66,522.95 517.34,522.66"/>
    </edge>
    <edge id=":B_11" function="internal">
        <lane id=":B_11_0" index="0" speed="8.22" length="3.97" shape="502.70,522.92 506.60,523.71"/>
    </edge>
    <edge id=":B_13" function="internal">
        <lane id=":B_13_0" index="0" speed="8.22" length="10.32" shape="506.60,523.71 509.38,525.48 511.04,528.24 511.60,532.00"/>
    </edge>
    <edge id=":C_0" function="internal">
        <lane id=":C_0_0" index="0" speed="6.51" length="8.76" shape="659.39,517.06 658.73,514.77 657.49,513.21 655.68,512.38 653.29,512.28"/>
    </edge>
    <edge id=":C_1" function="internal">
        <lane id=":C_1_0" index="0" speed="13.89" length="13.92" shape="659.39,517.06 658.92,513.51 658.55,510.15 658.26,506.78 658.04,503.21"/>
    </edge>
    <edge id=":C_2" function="internal">
        <lane id=":C_2_0" index="0" speed="13.89" length="13.64" shape="661.24,503.04 661.45,506.57 661.73,509.84 662.09,513.10 662.56,516.61"/>
    </edge>
    <edge id=":C_3" function="internal">
        <lane id=":C_3_0" index="0" speed="8.02" length="3.90" shape="661.24,503.04 660.91,506.77 660.83,506.91"/>
    </edge>
    <edge id=":C_6" function="internal">
        <lane id=":C_6_0" index="0" speed="8.02" length="9.86" shape="660.83,506.91 659.47,509.55 656.93,511.39 653.29,512.28"/>
    </edge>
    <edge id=":C_4" function="internal">
        <lane id=":C_4_0" index="0" speed="6.53" length="8.77" shape="652.97,509.09 655.30,508.53 656.91,507.36 657.83,505.58 658.04,503.21"/>
    </edge>
    <edge id=":C_5" function="internal">
        <lane id=":C_5_0" index="0" speed="8.01" length="13.76" shape="652.97,509.09 656.72,509.25 659.57,510.55 661.51,513.01 662.56,516.61"/>
    </edge>
    <edge id=":D_0" function="internal">
        <lane id=":D_0_0" index="0" speed="7.69" length="11.03" shape="259.54,330.88 258.83,328.14 257.36,326.09 255.13,324.74 252.13,324.07"/>
    </edge>
    <edge id=":D_1" function="internal">
        <lane id=":D_1_0" index="0" speed="8.33" length="21.57" shape="259.54,330.88 259.19,326.12 258.97,320.11 258.91,314.10 259.03,309.33"/>
    </edge>
    <edge id=":D_2" function="internal">
        <lane id=":D_2_0" index="0" speed="8.50" length="6.12" shape="259.54,330.88 259.57,325.42 259.79,324.80"/>
    </edge>
    <edge id=":D_14" function="internal">
        <lane id=":D_14_0" index="0" speed="8.50" length="11.34" shape="259.79,324.80 260.97,321.52 263.74,319.18 267.89,318.40"/>
    </edge>
    <edge id=":D_3" function="internal">
        <lane id=":D_3_0" index="0" speed="6.29" length="9.04" shape="267.89,324.80 265.40,325.16 263.71,326.24 262.82,328.03 262.72,330.55"/>
    </edge>
    <edge id=":D_4" function="internal">
        <lane id=":D_4_0" index="0" speed="13.89" length="15.63" shape="267.89,324.80 263.21,324.79 260.00,324.72 256.80,324.50 252.13,324.07"/>
        <lane id=":D_4_1" index="1" speed="13.89" length="15.63" shape="267.89,321.60 263.30,321.59 260.15,321.52 257.02,321.31 252.44,320.88"/>
    </edge>
    <edge id=":D_6" function="internal">
        <lane id=":D_6_0" index="0" speed="8.63" length="3.97" shape="267.89,321.60 263.99,320.88"/>
    </edge>
    <edge id=":D_15" function="internal">
        <lane id=":D_15_0" index="0" speed="8.63" length="13.45" shape="263.99,320.88 263.74,320.83 260.88,318.53 259.31,314.70 259.03,309.33"/>
    </edge>
    <edge id=":D_7" function="internal">
        <lane id=":D_7_0" index="0" speed="6.46" length="9.28" shape="262.22,309.51 262.45,312.00 263.47,313.78 265.28,314.84 267.89,315.20"/>
    </edge>
    <edge id=":D_8" function="internal">
        <lane id=":D_8_0" index="0" speed="8.33" length="21.05" shape="262.22,309.51 262.10,314.21 262.16,320.04 262.38,325.86 262.72,330.55"/>
    </edge>
    <edge id=":D_9" function="internal">
        <lane id=":D_9_0" index="0" speed="8.62" length="5.01" shape="262.22,309.51 261.40,314.46"/>
    </edge>
    <edge id=":D_16" function="internal">
        <lane id=":D_16_0" index="0" speed="8.62" length="12.11" shape="261.40,314.46 261.34,314.81 259.42,318.47 256.45,320.50 252.44,320.88"/>
    </edge>
    <edge id=":D_10" function="internal">
        <lane id=":D_10_0" index="0" speed="6.45" length="9.10" shape="253.05,314.51 255.54,314.39 257.36,313.48 258.53,311.80 259.03,309.33"/>
    </edge>
    <edge id=":D_11" function="internal">
        <lane id=":D_11_0" index="0" speed="13.89" length="15.02" shape="253.05,314.51 257.45,314.92 260.46,315.12 263.48,315.19 267.89,315.20"/>
        <lane id=":D_11_1" index="1" speed="13.89" length="15.02" shape="252.75,317.70 257.23,318.11 260.31,318.32 263.39,318.39 267.89,318.40"/>
    </edge>
    <edge id=":D_13" function="internal">
        <lane id=":D_13_0" index="0" speed="9.62" length="3.85" shape="252.75,317.70 256.44,318.76"/>
    </edge>
    <edge id=":D_17" function="internal">
        <lane id=":D_17_0" index="0" speed="9.62" length="13.91" shape="256.44,318.76 256.64,318.81 259.59,321.33 261.62,325.24 262.72,330.55"/>
    </edge>
    <edge id=":E_0" function="internal">
        <lane id=":E_0_0" index="0" speed="6.64" length="9.45" shape="508.40,330.40 508.02,327.95 506.87,326.20 504.96,325.15 502.28,324.80"/>
    </edge>
    <edge id=":E_1" function="internal">
        <lane id=":E_1_0" index="0" speed="8.33" length="20.93" shape="508.40,330.40 507.57,309.49"/>
    </edge>
    <edge id=":E_2" function="internal">
        <lane id=":E_2_0" index="0" speed="8.67" length="4.92" shape="508.40,330.40 508.91,325.51"/>
    </edge>
    <edge id=":E_14" function="internal">
        <lane id=":E_14_0" index="0" speed="8.67" length="11.94" shape="508.91,325.51 508.95,325.15 510.60,321.40 513.35,319.15 517.20,318.40"/>
    </edge>
    <edge id=":E_3" function="internal">
        <lane id=":E_3_0" index="0" speed="6.51" length="9.03" shape="517.20,324.80 514.75,325.15 513.00,326.20 511.95,327.95 511.60,330.40"/>
    </edge>
    <edge id=":E_4" function="internal">
        <lane id=":E_4_0" index="0" speed="13.89" length="14.92" shape="517.20,324.80 502.28,324.80"/>
        <lane id=":E_4_1" index="1" speed="13.89" length="14.92" shape="517.20,321.60 502.28,321.60"/>
    </edge>
    <edge id=":E_6" function="internal">
        <lane id=":E_6_0" index="0" speed="9.03" length="3.72" shape="517.20,321.60 513.55,320.88"/>
    </edge>
    <edge id=":E_15" function="internal">
        <lane id=":E_15_0" index="0" speed="9.03" length="13.52" shape="513.55,320.88 513.34,320.84 510.45,318.57 508.53,314.79 507.57,309.49"/>
    </edge>
    <edge id=":E_7" function="internal">
        <lane id=":E_7_0" index="0" speed="6.96" length="9.85" shape="510.76,309.23 511.33,311.84 512.60,313.71 514.56,314.83 517.20,315.20"/>
    </edge>
    <edge id=":E_8" function="internal">
        <lane id=":E_8_0" index="0" speed="8.33" length="21.18" shape="510.76,309.23 511.60,330.40"/>
    </edge>
    <edge id=":E_9" function="internal">
        <lane id=":E_9_0" index="0" speed="8.54" length="6.11" shape="510.76,309.23 510.59,314.64 510.35,315.29"/>
    </edge>
    <edge id=":E_16" function="internal">
        <lane id=":E_16_0" index="0" speed="8.54" length="11.19" shape="510.35,315.29 509.13,318.51 506.36,320.83 502.28,321.60"/>
    </edge>
    <edge id=":E_10" function="internal">
        <lane id=":E_10_0" index="0" speed="6.34" length="9.04" shape="502.28,315.20 504.76,314.84 506.47,313.77 507.40,311.99 507.57,309.49"/>
    </edge>
    <edge id=":E_11" function="internal">
        <lane id=":E_11_0" index="0" speed="13.89" length="14.92" shape="502.28,315.20 517.20,315.20"/>
        <lane id=":E_11_1" index="1" speed="13.89" length="14.92" shape="502.28,318.40 517.20,318.40"/>
    </edge>
    <edge id=":E_13" function="internal">
        <lane id=":E_13_0" index="0" speed="8.77" length="3.93" shape="502.28,318.40 506.15,319.11"/>
    </edge>
    <edge id=":E_17" function="internal">
        <lane id=":E_17_0" index="0" speed="8.77" length="13.31" shape="506.15,319.11 506.36,319.15 509.27,321.40 511.02,325.15 511.60,330.40"/>
    </edge>
    <edge id=":F_0" function="internal">
        <lane id=":F_0_0" index="0" speed="6.85" length="9.70" shape="648.98,331.12 648.49,328.36 647.35,326.38 645.57,325.20 643.13,324.80"/>
    </edge>
    <edge id=":F_1" function="internal">
        <lane id=":F_1_0" index="0" speed="13.89" length="21.63" shape="648.98,331.12 648.88,326.34 648.96,320.31 649.20,314.28 649.56,309.51"/>
    </edge>
    <edge id=":F_2" function="internal">
        <lane id=":F_2_0" index="0" speed="8.41" length="6.12" shape="648.98,331.12 649.32,325.54 649.54,325.06"/>
    </edge>
    <edge id=":F_14" function="internal">
        <lane id=":F_14_0" index="0" speed="8.41" length="11.75" shape="649.54,325.06 651.02,321.72 654.08,319.68 658.49,319.41"/>
    </edge>
    <edge id=":F_3" function="internal">
        <lane id=":F_3_0" index="0" speed="6.17" length="9.05" shape="657.73,325.76 655.18,325.82 653.41,326.71 652.41,328.42 652.18,330.95"/>
    </edge>
    <edge id=":F_4" function="internal">
        <lane id=":F_4_0" index="0" speed="13.89" length="14.83" shape="657.73,325.76 653.41,325.24 650.45,324.95 647.48,324.83 643.13,324.80"/>
        <lane id=":F_4_1" index="1" speed="13.89" length="14.83" shape="658.11,322.58 653.68,322.05 650.64,321.76 647.59,321.63 643.13,321.60"/>
    </edge>
    <edge id=":F_6" function="internal">
        <lane id=":F_6_0" index="0" speed="8.91" length="4.21" shape="658.11,322.58 654.07,321.38"/>
    </edge>
    <edge id=":F_15" function="internal">
        <lane id=":F_15_0" index="0" speed="8.91" length="13.52" shape="654.07,321.38 653.87,321.32 651.03,318.72 649.59,314.79 649.56,309.51"/>
    </edge>
    <edge id=":F_7" function="internal">
        <lane id=":F_7_0" index="0" speed="6.84" length="10.03" shape="652.74,309.87 652.89,312.35 653.96,314.23 655.96,315.53 658.87,316.23"/>
    </edge>
    <edge id=":F_8" function="internal">
        <lane id=":F_8_0" index="0" speed="13.89" length="21.10" shape="652.74,309.87 652.38,314.56 652.15,320.40 652.08,326.25 652.18,330.95"/>
    </edge>
    <edge id=":F_9" function="internal">
        <lane id=":F_9_0" index="0" speed="9.02" length="5.14" shape="652.74,309.87 651.67,314.90"/>
    </edge>
    <edge id=":F_16" function="internal">
        <lane id=":F_16_0" index="0" speed="9.02" length="11.64" shape="651.67,314.90 651.65,315.00 649.68,318.67 646.84,320.87 643.13,321.60"/>
    </edge>
    <edge id=":F_10" function="internal">
        <lane id=":F_10_0" index="0" speed="6.95" length="9.56" shape="643.13,315.20 645.71,314.84 647.63,313.78 648.92,312.00 649.56,309.51"/>
    </edge>
    <edge id=":F_11" function="internal">
        <lane id=":F_11_0" index="0" speed="13.89" length="15.60" shape="643.13,315.20 647.82,315.23 651.02,315.36 654.22,315.67 658.87,316.23"/>
        <lane id=":F_11_1" index="1" speed="13.89" length="15.60" shape="643.13,318.40 647.70,318.43 650.83,318.56 653.95,318.86 658.49,319.41"/>
    </edge>
    <edge id=":F_13" function="internal">
        <lane id=":F_13_0" index="0" speed="8.94" length="3.57" shape="643.13,318.40 646.62,319.14"/>
    </edge>
    <edge id=":F_17" function="internal">
        <lane id=":F_17_0" index="0" speed="8.94" length="13.70" shape="646.62,319.14 646.84,319.18 649.59,321.54 651.37,325.46 652.18,330.95"/>
    </edge>
    <edge id=":G_0" function="internal">
        <lane id=":G_0_0" index="0" speed="6.85" length="8.97" shape="276.70,151.01 274.41,151.56 272.73,152.73 271.66,154.53 271.19,156.96"/>
    </edge>
    <edge id=":G_1" function="internal">
        <lane id=":G_1_0" index="0" speed="13.89" length="13.72" shape="276.70,151.01 273.15,151.25 269.84,151.30 266.53,151.18 262.99,150.87"/>
    </edge>
    <edge id=":G_2" function="internal">
        <lane id=":G_2_0" index="0" speed="13.89" length="13.11" shape="263.33,147.69 266.77,147.99 269.87,148.12 272.97,148.06 276.41,147.82"/>
    </edge>
    <edge id=":G_3" function="internal">
        <lane id=":G_3_0" index="0" speed="8.01" length="3.74" shape="263.33,147.69 266.96,148.60"/>
    </edge>
    <edge id=":G_6" function="internal">
        <lane id=":G_6_0" index="0" speed="8.01" length="9.99" shape="266.96,148.60 269.47,150.45 270.89,153.23 271.19,156.96"/>
    </edge>
    <edge id=":G_4" function="internal">
        <lane id=":G_4_0" index="0" speed="6.51" length="8.73" shape="268.00,156.77 267.80,154.40 266.91,152.63 265.30,151.45 262.99,150.87"/>
    </edge>
    <edge id=":G_5" function="internal">
        <lane id=":G_5_0" index="0" speed="8.29" length="13.59" shape="268.00,156.77 268.71,153.12 270.34,150.41 272.91,148.65 276.41,147.82"/>
    </edge>
    <edge id=":H_0" function="internal">
        <lane id=":H_0_0" index="0" speed="6.60" length="9.39" shape="494.01,137.77 493.45,135.16 492.25,133.37 490.42,132.39 487.94,132.23"/>
    </edge>
    <edge id=":H_1" function="internal">
        <lane id=":H_1_0" index="0" speed="7.78" length="14.73" shape="494.01,137.77 494.27,133.66 495.82,130.80 498.64,129.19 502.75,128.84"/>
    </edge>
    <edge id=":H_2" function="internal">
        <lane id=":H_2_0" index="0" speed="6.23" length="9.05" shape="502.56,132.03 500.04,132.25 498.31,133.24 497.36,134.99 497.20,137.52"/>
    </edge>
    <edge id=":H_3" function="internal">
        <lane id=":H_3_0" index="0" speed="13.89" length="14.64" shape="502.56,132.03 498.87,131.88 495.25,131.86 491.62,131.98 487.94,132.23"/>
    </edge>
    <edge id=":H_4" function="internal">
        <lane id=":H_4_0" index="0" speed="13.89" length="15.10" shape="487.65,129.05 491.41,128.79 495.20,128.67 498.98,128.69 502.75,128.84"/>
    </edge>
    <edge id=":H_5" function="internal">
        <lane id=":H_5_0" index="0" speed="8.08" length="4.16" shape="487.65,129.05 491.56,129.28 491.78,129.40"/>
    </edge>
    <edge id=":H_6" function="internal">
        <lane id=":H_6_0" index="0" speed="8.08" length="10.42" shape="491.78,129.40 494.45,130.77 496.33,133.52 497.20,137.52"/>
    </edge>
    <edge id=":I_0" function="internal">
        <lane id=":I_0_0" index="0" speed="7.76" length="11.18" shape="678.48,140.80 675.36,141.47 673.04,142.81 671.51,144.82 670.78,147.51"/>
    </edge>
    <edge id=":I_1" function="internal">
        <lane id=":I_1_0" index="0" speed="13.89" length="15.95" shape="678.48,140.80 674.59,141.10 670.52,141.27 666.44,141.30 662.54,141.18"/>
    </edge>
    <edge id=":I_2" function="internal">
        <lane id=":I_2_0" index="0" speed="7.56" length="4.60" shape="678.48,140.80 674.02,140.59 673.90,140.52"/>
    </edge>
    <edge id=":I_12" function="internal">
        <lane id=":I_12_0" index="0" speed="7.56" length="10.91" shape="673.90,140.52 671.16,138.97 669.88,135.93 670.19,131.48"/>
    </edge>
    <edge id=":I_3" function="internal">
        <lane id=":I_3_0" index="0" speed="5.95" length="9.09" shape="673.32,132.15 673.14,134.76 673.88,136.54 675.57,137.49 678.18,137.61"/>
    </edge>
    <edge id=":I_4" function="internal">
        <lane id=":I_4_0" index="0" speed="13.89" length="15.57" shape="673.32,132.15 672.56,135.92 671.86,139.80 671.26,143.70 670.78,147.51"/>
    </edge>
    <edge id=":I_5" function="internal">
        <lane id=":I_5_0" index="0" speed="8.85" length="4.50" shape="673.32,132.15 671.88,136.29 671.80,136.39"/>
    </edge>
    <edge id=":I_13" function="internal">
        <lane id=":I_13_0" index="0" speed="8.85" length="11.02" shape="671.80,136.39 669.60,139.17 666.49,140.80 662.54,141.18"/>
    </edge>
    <edge id=":I_6" function="internal">
        <lane id=":I_6_0" index="0" speed="7.51" length="10.93" shape="662.73,137.98 665.44,137.70 667.59,136.53 669.17,134.45 670.19,131.48"/>
    </edge>
    <edge id=":I_7" function="internal">
        <lane id=":I_7_0" index="0" speed="13.89" length="15.47" shape="662.73,137.98 666.55,138.11 670.46,138.08 674.37,137.91 678.18,137.61"/>
    </edge>
    <edge id=":I_8" function="internal">
        <lane id=":I_8_0" index="0" speed="7.91" length="3.98" shape="662.73,137.98 666.62,138.77"/>
    </edge>
    <edge id=":I_14" function="internal">
        <lane id=":I_14_0" index="0" speed="7.91" length="10.42" shape="666.62,138.77 669.26,140.62 670.65,143.53 670.78,147.51"/>
    </edge>
    <edge id=":I_9" function="internal">
        <lane id=":I_9_0" index="0" speed="6.39" length="9.04" shape="667.60,147.15 667.52,144.66 666.65,142.83 664.99,141.67 662.54,141.18"/>
    </edge>
    <edge id=":I_10" function="internal">
        <lane id=":I_10_0" index="0" speed="13.89" length="15.89" shape="667.60,147.15 668.09,143.30 668.71,139.29 669.42,135.30 670.19,131.48"/>
    </edge>
    <edge id=":I_11" function="internal">
        <lane id=":I_11_0" index="0" speed="9.07" length="4.21" shape="667.60,147.15 668.62,143.32 668.76,143.13"/>
    </edge>
    <edge id=":I_15" function="internal">
        <lane id=":I_15_0" index="0" speed="9.07" length="11.39" shape="668.76,143.13 670.72,140.46 673.91,138.55 678.18,137.61"/>
    </edge>

    <edge id="A_B" from="A" to="B" name="Park Road" priority="2">
        <lane id="A_B_0" index="0" speed="11.11" length="216.48" shape="286.69,508.83 502.70,522.92"/>
    </edge>
    <edge id="A_D" from="A" to="D" name="Mill Lane" priority="1">
        <lane id="A_D_0" index="0" speed="8.33" length="173.26" shape="277.67,503.19 259.54,330.88"/>
    </edge>
    <edge id="A_park" from="A" to="park" name="Park Road" priority="2">
        <lane id="A_park_0" index="0" speed="11.11" length="184.62" shape="273.25,512.50 90.21,536.59"/>
    </edge>
    <edge id="B_A" from="B" to="A" name="Park Road" priority="2">
        <lane id="B_A_0" index="0" speed="11.11" length="216.48" shape="502.50,526.11 286.48,512.03"/>
    </edge>
    <edge id="B_C" from="B" to="C" name="Park Road" priority="2">
        <lane id="B_C_0" index="0" speed="11.11" length="136.31" shape="517.34,522.66 652.97,509.09"/>
    </edge>
    <edge id="B_E" from="B" to="E" name="School Lane" priority="1">
        <lane id="B_E_0" index="0" speed="8.33" length="187.06" shape="508.40,517.46 508.40,330.40"/>
    </edge>
    <edge id="B_school" from="B" to="school" name="School Lane" priority="1">
        <lane id="B_school_0" index="0" speed="8.33" length="118.00" shape="511.60,532.00 511.60,650.00"/>
    </edge>
    <edge id="C_B" from="C" to="B" name="Park Road" priority="2">
        <lane id="C_B_0" index="0" speed="11.11" length="136.31" shape="653.29,512.28 517.66,525.84"/>
    </edge>
    <edge id="C_F" from="C" to="F" name="Bridge Street" priority="3">
        <lane id="C_F_0" index="0" speed="13.89" length="172.32" shape="658.04,503.21 648.98,331.12"/>
    </edge>
    <edge id="C_north" from="C" to="north" name="Bridge Street" priority="3">
        <lane id="C_north_0" index="0" speed="13.89" length="134.52" shape="662.56,516.61 681.58,649.77"/>
    </edge>
    <edge id="D_A" from="D" to="A" name="Mill Lane" priority="1">
        <lane id="D_A_0" index="0" speed="8.33" length="173.26" shape="262.72,330.55 280.86,502.86"/>
    </edge>
    <edge id="D_E" from="D" to="E" name="Market Street" priority="4">
        <lane id="D_E_0" index="0" speed="13.89" length="234.39" shape="267.89,315.20 502.28,315.20"/>
        <lane id="D_E_1" index="1" speed="13.89" length="234.39" shape="267.89,318.40 502.28,318.40"/>
    </edge>
    <edge id="D_G" from="D" to="G" name="Mill Lane" priority="1">
        <lane id="D_G_0" index="0" speed="8.33" length="152.82" shape="259.03,309.33 268.00,156.77"/>
    </edge>
    <edge id="D_west" from="D" to="west" name="Market Street" priority="4">
        <lane id="D_west_0" index="0" speed="13.89" length="253.76" shape="252.13,324.07 -0.46,299.78"/>
        <lane id="D_west_1" index="1" speed="13.89" length="253.76" shape="252.44,320.88 -0.15,296.59"/>
    </edge>
    <edge id="E_B" from="E" to="B" name="School Lane" priority="1">
        <lane id="E_B_0" index="0" speed="8.33" length="187.06" shape="511.60,330.40 511.60,517.46"/>
    </edge>
    <edge id="E_D" from="E" to="D" name="Market Street" priority="4">
        <lane id="E_D_0" index="0" speed="13.89" length="234.39" shape="502.28,324.80 267.89,324.80"/>
        <lane id="E_D_1" index="1" speed="13.89" length="234.39" shape="502.28,321.60 267.89,321.60"/>
    </edge>
    <edge id="E_F" from="E" to="F" name="Market Street" priority="4">
        <lane id="E_F_0" index="0" speed="13.89" length="125.93" shape="517.20,315.20 643.13,315.20"/>
        <lane id="E_F_1" index="1" speed="13.89" length="125.93" shape="517.20,318.40 643.13,318.40"/>
    </edge>
    <edge id="E_H" from="E" to="H" name="School Lane" priority="1">
        <lane id="E_H_0" index="0" speed="8.33" length="172.25" shape="507.57,309.49 494.01,137.77"/>
    </edge>
    <edge id="F_C" from="F" to="C" name="Bridge Street" priority="3">
        <lane id="F_C_0" index="0" speed="13.89" length="172.32" shape="652.18,330.95 661.24,503.04"/>
    </edge>
    <edge id="F_E" from="F" to="E" name="Market Street" priority="4">
        <lane id="F_E_0" index="0" speed="13.89" length="125.93" shape="643.13,324.80 517.20,324.80"/>
        <lane id="F_E_1" index="1" speed="13.89" length="125.93" shape="643.13,321.60 517.20,321.60"/>
    </edge>
    <edge id="F_I" from="F" to="I" name="Bridge Street" priority="3">
        <lane id="F_I_0" index="0" speed="13.89" length="163.36" shape="649.56,309.51 667.60,147.15"/>
    </edge>
    <edge id="F_east" from="F" to="east" name="Market Street" priority="4">
        <lane id="F_east_0" index="0" speed="13.89" length="243.43" shape="658.87,316.23 900.57,345.23"/>
        <lane id="F_east_1" index="1" speed="13.89" length="243.43" shape="658.49,319.41 900.19,348.41"/>
    </edge>
    <edge id="G_D" from="G" to="D" name="Mill Lane" priority="1">
        <lane id="G_D_0" index="0" speed="8.33" length="152.82" shape="271.19,156.96 262.22,309.51"/>
    </edge>
    <edge id="G_H" from="G" to="H" name="Station Road" priority="2">
        <lane id="G_H_0" index="0" speed="13.89" length="212.08" shape="276.41,147.82 487.65,129.05"/>
    </edge>
    <edge id="G_station" from="G" to="station" name="Station Road" priority="2">
        <lane id="G_station_0" index="0" speed="13.89" length="184.17" shape="262.99,150.87 79.83,131.59"/>
    </edge>
    <edge id="H_E" from="H" to="E" name="School Lane" priority="1">
        <lane id="H_E_0" index="0" speed="8.33" length="172.25" shape="497.20,137.52 510.76,309.23"/>
    </edge>
    <edge id="H_G" from="H" to="G" name="Station Road" priority="2">
        <lane id="H_G_0" index="0" speed="13.89" length="212.08" shape="487.94,132.23 276.70,151.01"/>
    </edge>
    <edge id="H_I" from="H" to="I" name="Station Road" priority="2">
        <lane id="H_I_0" index="0" speed="13.89" length="160.24" shape="502.75,128.84 662.73,137.98"/>
    </edge>
    <edge id="I_F" from="I" to="F" name="Bridge Street" priority="3">
        <lane id="I_F_0" index="0" speed="13.89" length="163.36" shape="670.78,147.51 652.74,309.87"/>
    </edge>
    <edge id="I_H" from="I" to="H" name="Station Road" priority="2">
        <lane id="I_H_0" index="0" speed="13.89" length="160.24" shape="662.54,141.18 502.56,132.03"/>
    </edge>
    <edge id="I_harbour" from="I" to="harbour" name="Station Road" priority="2">
        <lane id="I_harbour_0" index="0" speed="13.89" length="202.58" shape="678.18,137.61 879.85,118.41"/>
    </edge>
    <edge id="I_south" from="I" to="south" name="Bridge Street" priority="3">
        <lane id="I_south_0" index="0" speed="13.89" length="134.81" shape="670.19,131.48 698.44,-0.34"/>
    </edge>
    <edge id="east_F" from="east" to="F" name="Market Street" priority="4">
        <lane id="east_F_0" index="0" speed="13.89" length="243.43" shape="899.43,354.77 657.73,325.76"/>
        <lane id="east_F_1" index="1" speed="13.89" length="243.43" shape="899.81,351.59 658.11,322.58"/>
    </edge>
    <edge id="harbour_I" from="harbour" to="I" name="Station Road" priority="2">
        <lane id="harbour_I_0" index="0" speed="13.89" length="202.58" shape="880.15,121.59 678.48,140.80"/>
    </edge>
    <edge id="north_C" from="north" to="C" name="Bridge Street" priority="3">
        <lane id="north_C_0" index="0" speed="13.89" length="134.52" shape="678.42,650.23 659.39,517.06"/>
    </edge>
    <edge id="park_A" from="park" to="A" name="Park Road" priority="2">
        <lane id="park_A_0" index="0" speed="11.11" length="184.62" shape="89.79,533.41 272.84,509.33"/>
    </edge>
    <edge id="school_B" from="school" to="B" name="School Lane" priority="1">
        <lane id="school_B_0" index="0" speed="8.33" length="118.00" shape="508.40,650.00 508.40,532.00"/>
    </edge>
    <edge id="south_I" from="south" to="I" name="Bridge Street" priority="3">
        <lane id="south_I_0" index="0" speed="13.89" length="134.81" shape="701.56,0.34 673.32,132.15"/>
    </edge>
    <edge id="station_G" from="station" to="G" name="Station Road" priority="2">
        <lane id="station_G_0" index="0" speed="13.89" length="184.17" shape="80.17,128.41 263.33,147.69"/>
    </edge>
    <edge id="west_D" from="west" to="D" name="Market Street" priority="4">
        <lane id="west_D_0" index="0" speed="13.89" length="253.76" shape="0.46,290.22 253.05,314.51"/>
        <lane id="west_D_1" index="1" speed="13.89" length="253.76" shape="0.15,293.41 252.75,317.70"/>
    </edge>

    <tlLogic id="C" type="static" programID="0" offset="10">
        <phase duration="42" state="GGGgrr"/>
        <phase duration="3" state="Gyyyrr"/>
        <phase duration="24" state="GrrrGG"/>
        <phase duration="3" state="Grrryy"/>
    </tlLogic>
    <tlLogic id="D" type="static" programID="0" offset="0">
        <phase duration="46" state="rrrGGGgrrrGGGg"/>
        <phase duration="3" state="rrryyyyrrryyyy"/>
        <phase duration="20" state="GGgrrrrGGgrrrr"/>
        <phase duration="3" state="yyyrrrryyyrrrr"/>
    </tlLogic>
    <tlLogic id="E" type="static" programID="0" offset="18">
        <phase duration="44" state="rrrGGGgrrrGGGg"/>
        <phase duration="3" state="rrryyyyrrryyyy"/>
        <phase duration="22" state="GGgrrrrGGgrrrr"/>
        <phase duration="3" state="yyyrrrryyyrrrr"/>
    </tlLogic>
    <tlLogic id="F" type="static" programID="0" offset="0">
        <phase duration="25" state="rrrGGGgrrrGGGg"/>
        <phase duration="3" state="rrryyyyrrryyyy"/>
        <phase duration="41" state="GGgrrrrGGgrrrr"/>
        <phase duration="3" state="yyyrrrryyyrrrr"/>
    </tlLogic>
    <tlLogic id="I" type="static" programID="0" offset="45">
        <phase duration="28" state="rrrGGgrrrGGg"/>
        <phase duration="3" state="rrryyyrrryyy"/>
        <phase duration="38" state="GGgrrrGGgrrr"/>
        <phase duration="3" state="yyyrrryyyrrr"/>
    </tlLogic>

    <junction id="A" type="priority" x="280.00" y="510.00" incLanes="B_A_0 D_A_0 park_A_0" intLanes=":A_0_0 :A_6_0 :A_2_0 :A_3_0 :A_4_0 :A_5_0" shape="286.37,513.62 286.79,507.24 284.58,506.62 283.76,505.97 283.13,505.10 282.69,504.01 282.45,502.69 276.08,503.36 275.88,505.57 275.42,506.39 274.73,507.03 273.80,507.48 272.63,507.74 273.46,514.09 276.19,513.73 278.22,513.50 279.90,513.38 281.58,513.37 283.62,513.45">
        <request index="0" response="000000" foes="001000" cont="0"/>
        <request index="1" response="110000" foes="111000" cont="1"/>
        <request index="2" response="100000" foes="100000" cont="0"/>
        <request index="3" response="100011" foes="100011" cont="0"/>
        <request index="4" response="000000" foes="000010" cont="0"/>
        <request index="5" response="000000" foes="001110" cont="0"/>
    </junction>
    <junction id="B" type="priority" x="510.00" y="525.00" incLanes="school_B_0 C_B_0 E_B_0 A_B_0" intLanes=":B_0_0 :B_1_0 :B_2_0 :B_3_0 :B_4_0 :B_12_0 :B_6_0 :B_7_0 :B_8_0 :B_9_0 :B_10_0 :B_13_0" shape="506.80,532.00 513.20,532.00 513.71,529.67 514.35,528.81 515.25,528.15 516.41,527.69 517.82,527.43 517.18,521.07 514.97,520.84 514.20,520.36 513.64,519.64 513.31,518.68 513.20,517.46 506.80,517.46 506.36,519.72 505.80,520.49 505.03,521.01 504.03,521.29 502.81,521.32 502.39,527.71 504.84,528.31 505.70,528.93 506.31,529.74 506.68,530.77">
        <request index="0"  response="000000010000" foes="000100010000" cont="0"/>
        <request index="1"  response="111000110000" foes="111100110000" cont="0"/>
        <request index="2"  response="110011110000" foes="110111110000" cont="0"/>
        <request index="3"  response="000000000000" foes="100010000000" cont="0"/>
        <request index="4"  response="000000000000" foes="100110000111" cont="0"/>
        <request index="5"  response="011000000000" foes="111110000110" cont="1"/>
        <request index="6"  response="010000000000" foes="010000000100" cont="0"/>
        <request index="7"  response="110000111000" foes="110000111100" cont="0"/>
        <request index="8"  response="110000110111" foes="110000110111" cont="0"/>
        <request index="9"  response="000000000000" foes="000000100010" cont="0"/>
        <request index="10" response="000000000000" foes="000111100110" cont="0"/>
        <request index="11" response="000000111000" foes="000110111110" cont="1"/>
    </junction>
    <junction id="C" type="traffic_light" x="660.00" y="510.00" incLanes="north_C_0 F_C_0 B_C_0" intLanes=":C_0_0 :C_1_0 :C_2_0 :C_6_0 :C_4_0 :C_5_0" shape="657.81,517.29 664.14,516.38 663.74,513.54 663.46,511.43 663.26,509.69 663.12,507.94 662.99,505.82 662.83,502.95 656.44,503.29 656.13,505.46 655.64,506.26 654.92,506.86 653.98,507.28 652.81,507.50 653.45,513.87 655.63,514.08 656.45,514.53 657.08,515.22 657.54,516.14">
        <request index="0" response="000000" foes="001000" cont="0"/>
        <request index="1" response="000000" foes="111000" cont="0"/>
        <request index="2" response="000000" foes="100000" cont="0"/>
        <request index="3" response="000011" foes="100011" cont="1"/>
        <request index="4" response="000010" foes="000010" cont="0"/>
        <request index="5" response="001110" foes="001110" cont="0"/>
    </junction>
    <junction id="D" type="traffic_light" x="260.00" y="320.00" incLanes="A_D_0 E_D_0 E_D_1 G_D_0 west_D_0 west_D_1" intLanes=":D_0_0 :D_1_0 :D_14_0 :D_3_0 :D_4_0 :D_4_1 :D_15_0 :D_7_0 :D_8_0 :D_16_0 :D_10_0 :D_11_0 :D_11_1 :D_17_0" shape="257.95,331.05 264.31,330.38 264.52,328.17 265.00,327.39 265.72,326.84 266.68,326.51 267.89,326.40 267.89,313.60 265.52,313.16 264.72,312.60 264.17,311.83 263.86,310.83 263.82,309.61 257.43,309.23 256.85,311.45 256.25,312.19 255.45,312.68 254.43,312.92 253.21,312.92 251.98,325.66 255.07,326.49 256.20,327.27 257.06,328.29 257.64,329.55">
        <request index="0"  response="00000000110000" foes="00000000110000" cont="0"/>
        <request index="1"  response="11110001110000" foes="11111001110000" cont="0"/>
        <request index="2"  response="11100101110000" foes="11100101110000" cont="1"/>
        <request index="3"  response="00000000000000" foes="10000100000000" cont="0"/>
        <request index="4"  response="00000000000100" foes="10001100000111" cont="0"/>
        <request index="5"  response="00001000000100" foes="10001100000111" cont="0"/>
        <request index="6"  response="01111000000100" foes="01111100000110" cont="1"/>
        <request index="7"  response="01100000000000" foes="01100000000000" cont="0"/>
        <request index="8"  response="11100001111000" foes="11100001111100" cont="0"/>
        <request index="9"  response="11100001110010" foes="11100001110010" cont="1"/>
        <request index="10" response="00000000000000" foes="00000001000010" cont="0"/>
        <request index="11" response="00001000000000" foes="00001111000110" cont="0"/>
        <request index="12" response="00001000000100" foes="00001111000110" cont="0"/>
        <request index="13" response="00001000111100" foes="00001100111110" cont="1"/>
    </junction>
    <junction id="E" type="traffic_light" x="510.00" y="320.00" incLanes="B_E_0 F_E_0 F_E_1 H_E_0 D_E_0 D_E_1" intLanes=":E_0_0 :E_1_0 :E_14_0 :E_3_0 :E_4_0 :E_4_1 :E_15_0 :E_7_0 :E_8_0 :E_16_0 :E_10_0 :E_11_0 :E_11_1 :E_17_0" shape="506.80,330.40 513.20,330.40 513.64,328.18 514.20,327.40 514.98,326.84 515.98,326.51 517.20,326.40 517.20,313.60 514.66,313.10 513.74,312.48 513.05,311.60 512.58,310.48 512.35,309.11 505.97,309.61 505.70,311.83 505.21,312.60 504.47,313.16 503.50,313.49 502.28,313.60 502.28,326.40 504.79,326.84 505.67,327.40 506.30,328.18 506.67,329.18">
        <request index="0"  response="00000000110000" foes="00000000110000" cont="0"/>
        <request index="1"  response="11110001110000" foes="11111001110000" cont="0"/>
        <request index="2"  response="11100101110000" foes="11100101110000" cont="1"/>
        <request index="3"  response="00000000000000" foes="10000100000000" cont="0"/>
        <request index="4"  response="00000000000100" foes="10001100000111" cont="0"/>
        <request index="5"  response="00001000000100" foes="10001100000111" cont="0"/>
        <request index="6"  response="01111000000100" foes="01111100000110" cont="1"/>
        <request index="7"  response="01100000000000" foes="01100000000000" cont="0"/>
        <request index="8"  response="11100001111000" foes="11100001111100" cont="0"/>
        <request index="9"  response="11100001110010" foes="11100001110010" cont="1"/>
        <request index="10" response="00000000000000" foes="00000001000010" cont="0"/>
        <request index="11" response="00001000000000" foes="00001111000110" cont="0"/>
        <request index="12" response="00001000000100" foes="00001111000110" cont="0"/>
        <request index="13" response="00001000111100" foes="00001100111110" cont="1"/>
    </junction>
    <junction id="F" type="traffic_light" x="650.00" y="320.00" incLanes="C_F_0 east_F_0 east_F_1 I_F_0 E_F_0 E_F_1" intLanes=":F_0_0 :F_1_0 :F_14_0 :F_3_0 :F_4_0 :F_4_1 :F_15_0 :F_7_0 :F_8_0 :F_16_0 :F_10_0 :F_11_0 :F_11_1 :F_17_0" shape="647.39,331.20 653.78,330.87 654.10,328.70 654.61,327.99 655.35,327.53 656.33,327.32 657.54,327.35 659.06,314.64 656.23,313.85 655.29,313.18 654.66,312.32 654.33,311.28 654.33,310.04 647.96,309.34 647.22,311.71 646.52,312.53 645.61,313.13 644.48,313.48 643.13,313.60 643.13,326.40 645.38,326.93 646.20,327.60 646.80,328.54 647.20,329.74">
        <request index="0"  response="00000000110000" foes="00000000110000" cont="0"/>
        <request index="1"  response="11110001110000" foes="11111001110000" cont="0"/>
        <request index="2"  response="11100101110000" foes="11100101110000" cont="1"/>
        <request index="3"  response="00000000000000" foes="10000100000000" cont="0"/>
        <request index="4"  response="00000000000100" foes="10001100000111" cont="0"/>
        <request index="5"  response="00001000000100" foes="10001100000111" cont="0"/>
        <request index="6"  response="01111000000100" foes="01111100000110" cont="1"/>
        <request index="7"  response="01100000000000" foes="01100000000000" cont="0"/>
        <request index="8"  response="11100001111000" foes="11100001111100" cont="0"/>
        <request index="9"  response="11100001110010" foes="11100001110010" cont="1"/>
        <request index="10" response="00000000000000" foes="00000001000010" cont="0"/>
        <request index="11" response="00001000000000" foes="00001111000110" cont="0"/>
        <request index="12" response="00001000000100" foes="00001111000110" cont="0"/>
        <request index="13" response="00001000111100" foes="00001100111110" cont="1"/>
    </junction>
    <junction id="G" type="priority" x="270.00" y="150.00" incLanes="H_G_0 station_G_0 D_G_0" intLanes=":G_0_0 :G_1_0 :G_2_0 :G_6_0 :G_4_0 :G_5_0" shape="276.84,152.60 276.27,146.23 273.56,146.46 271.54,146.60 269.88,146.63 268.22,146.55 266.21,146.38 263.50,146.10 262.83,152.46 264.91,153.11 265.62,153.72 266.10,154.51 266.36,155.50 266.40,156.68 272.79,157.05 273.35,154.73 273.92,153.89 274.70,153.25 275.67,152.82">
        <request index="0" response="000000" foes="001000" cont="0"/>
        <request index="1" response="000000" foes="111000" cont="0"/>
        <request index="2" response="000000" foes="100000" cont="0"/>
        <request index="3" response="000011" foes="100011" cont="1"/>
        <request index="4" response="000010" foes="000010" cont="0"/>
        <request index="5" response="001110" foes="001110" cont="0"/>
    </junction>
    <junction id="H" type="priority" x="495.00" y="130.00" incLanes="E_H_0 I_H_0 G_H_0" intLanes=":H_0_0 :H_1_0 :H_2_0 :H_3_0 :H_4_0 :H_6_0" shape="492.41,137.90 498.79,137.39 499.06,135.20 499.56,134.46 500.29,133.95 501.26,133.67 502.47,133.63 502.84,127.24 499.58,127.06 497.16,126.95 495.17,126.93 493.18,127.00 490.77,127.17 487.51,127.45 488.08,133.83 490.33,134.12 491.16,134.67 491.78,135.48 492.20,136.55">
        <request index="0" response="001000" foes="001000" cont="0"/>
        <request index="1" response="111000" foes="111000" cont="0"/>
        <request index="2" response="000000" foes="100000" cont="0"/>
        <request index="3" response="000000" foes="100011" cont="0"/>
        <request index="4" response="000000" foes="000010" cont="0"/>
        <request index="5" response="001100" foes="001110" cont="1"/>
    </junction>
    <junction id="I" type="traffic_light" x="670.00" y="140.00" incLanes="harbour_I_0 south_I_0 H_I_0 F_I_0" intLanes=":I_0_0 :I_1_0 :I_12_0 :I_3_0 :I_4_0 :I_13_0 :I_6_0 :I_7_0 :I_14_0 :I_9_0 :I_10_0 :I_15_0" shape="678.63,142.39 678.03,136.02 675.91,135.80 675.25,135.33 674.86,134.62 674.74,133.67 674.88,132.49 668.62,131.15 667.46,134.17 666.58,135.21 665.52,135.92 664.26,136.31 662.82,136.38 662.45,142.77 664.62,143.34 665.34,143.94 665.81,144.74 666.03,145.76 666.01,146.98 672.37,147.68 673.30,144.99 674.20,143.99 675.39,143.22 676.86,142.69">
        <request index="0"  response="000000010000" foes="000100010000" cont="0"/>
        <request index="1"  response="111000110000" foes="111100110000" cont="0"/>
        <request index="2"  response="110011110000" foes="110111110000" cont="1"/>
        <request index="3"  response="000000000000" foes="100010000000" cont="0"/>
        <request index="4"  response="000100000100" foes="100110000111" cont="0"/>
        <request index="5"  response="011100000100" foes="111110000110" cont="1"/>
        <request index="6"  response="010000000000" foes="010000000100" cont="0"/>
        <request index="7"  response="110000111000" foes="110000111100" cont="0"/>
        <request index="8"  response="110000110111" foes="110000110111" cont="1"/>
        <request index="9"  response="000000000000" foes="000000100010" cont="0"/>
        <request index="10" response="000100000100" foes="000111100110" cont="0"/>
        <request index="11" response="000100111100" foes="000110111110" cont="1"/>
    </junction>
    <junction id="east" type="dead_end" x="900.00" y="350.00" incLanes="F_east_0 F_east_1" intLanes="" shape="900.00,350.00 900.76,343.65 900.00,350.00"/>
    <junction id="harbour" type="dead_end" x="880.00" y="120.00" incLanes="I_harbour_0" intLanes="" shape="880.00,120.00 879.70,116.81 880.00,120.00"/>
    <junction id="north" type="dead_end" x="680.00" y="650.00" incLanes="C_north_0" intLanes="" shape="680.00,650.00 683.17,649.55 680.00,650.00"/>
    <junction id="park" type="dead_end" x="90.00" y="535.00" incLanes="A_park_0" intLanes="" shape="90.00,535.00 90.42,538.17 90.00,535.00"/>
    <junction id="school" type="dead_end" x="510.00" y="650.00" incLanes="B_school_0" intLanes="" shape="510.00,650.00 513.20,650.00 510.00,650.00"/>
    <junction id="south" type="dead_end" x="700.00" y="0.00" incLanes="I_south_0" intLanes="" shape="700.00,0.00 696.87,-0.67 700.00,0.00"/>
    <junction id="station" type="dead_end" x="80.00" y="130.00" incLanes="G_station_0" intLanes="" shape="80.00,130.00 79.67,133.18 80.00,130.00"/>
    <junction id="west" type="dead_end" x="0.00" y="295.00" incLanes="D_west_0 D_west_1" intLanes="" shape="0.00,295.00 -0.61,301.37 0.00,295.00"/>

    <junction id=":A_6_0" type="internal" x="282.86" y="511.22" incLanes=":A_1_0 park_A_0" intLanes=":A_3_0 :A_4_0 :A_5_0"/>
    <junction id=":B_12_0" type="internal" x="513.36" y="525.54" incLanes=":B_5_0 A_B_0" intLanes=":B_1_0 :B_2_0 :B_7_0 :B_8_0 :B_9_0 :B_10_0"/>
    <junction id=":B_13_0" type="internal" x="506.60" y="523.71" incLanes=":B_11_0 C_B_0" intLanes=":B_1_0 :B_2_0 :B_3_0 :B_4_0 :B_7_0 :B_8_0"/>
    <junction id=":C_6_0" type="internal" x="660.83" y="506.91" incLanes=":C_3_0 north_C_0" intLanes=":C_0_0 :C_1_0 :C_5_0"/>
    <junction id=":D_14_0" type="internal" x="259.79" y="324.80" incLanes=":D_2_0 G_D_0" intLanes=":D_4_0 :D_4_1 :D_6_0 :D_7_0 :D_8_0 :D_11_0 :D_11_1 :D_13_0"/>
    <junction id=":D_15_0" type="internal" x="263.99" y="320.88" incLanes=":D_6_0 west_D_0 west_D_1" intLanes=":D_1_0 :D_2_0 :D_8_0 :D_9_0 :D_10_0 :D_11_0 :D_11_1"/>
    <junction id=":D_16_0" type="internal" x="261.40" y="314.46" incLanes=":D_9_0 A_D_0" intLanes=":D_0_0 :D_1_0 :D_4_0 :D_4_1 :D_6_0 :D_11_0 :D_11_1 :D_13_0"/>
    <junction id=":D_17_0" type="internal" x="256.44" y="318.76" incLanes=":D_13_0 E_D_0 E_D_1" intLanes=":D_1_0 :D_2_0 :D_3_0 :D_4_0 :D_4_1 :D_8_0 :D_9_0"/>
    <junction id=":E_14_0" type="internal" x="508.91" y="325.51" incLanes=":E_2_0 H_E_0" intLanes=":E_4_0 :E_4_1 :E_6_0 :E_7_0 :E_8_0 :E_11_0 :E_11_1 :E_13_0"/>
    <junction id=":E_15_0" type="internal" x="513.55" y="320.88" incLanes=":E_6_0 D_E_0 D_E_1" intLanes=":E_1_0 :E_2_0 :E_8_0 :E_9_0 :E_10_0 :E_11_0 :E_11_1"/>
    <junction id=":E_16_0" type="internal" x="510.35" y="315.29" incLanes=":E_9_0 B_E_0" intLanes=":E_0_0 :E_1_0 :E_4_0 :E_4_1 :E_6_0 :E_11_0 :E_11_1 :E_13_0"/>
    <junction id=":E_17_0" type="internal" x="506.15" y="319.11" incLanes=":E_13_0 F_E_0 F_E_1" intLanes=":E_1_0 :E_2_0 :E_3_0 :E_4_0 :E_4_1 :E_8_0 :E_9_0"/>
    <junction id=":F_14_0" type="internal" x="649.54" y="325.06" incLanes=":F_2_0 I_F_0" intLanes=":F_4_0 :F_4_1 :F_6_0 :F_7_0 :F_8_0 :F_11_0 :F_11_1 :F_13_0"/>
    <junction id=":F_15_0" type="internal" x="654.07" y="321.38" incLanes=":F_6_0 E_F_0 E_F_1" intLanes=":F_1_0 :F_2_0 :F_8_0 :F_9_0 :F_10_0 :F_11_0 :F_11_1"/>
    <junction id=":F_16_0" type="internal" x="651.67" y="314.90" incLanes=":F_9_0 C_F_0" intLanes=":F_0_0 :F_1_0 :F_4_0 :F_4_1 :F_6_0 :F_11_0 :F_11_1 :F_13_0"/>
    <junction id=":F_17_0" type="internal" x="646.62" y="319.14" incLanes=":F_13_0 east_F_0 east_F_1" intLanes=":F_1_0 :F_2_0 :F_3_0 :F_4_0 :F_4_1 :F_8_0 :F_9_0"/>
    <junction id=":G_6_0" type="internal" x="266.96" y="148.60" incLanes=":G_3_0 H_G_0" intLanes=":G_0_0 :G_1_0 :G_5_0"/>
    <junction id=":H_6_0" type="internal" x="491.78" y="129.40" incLanes=":H_5_0 I_H_0" intLanes=":H_1_0 :H_2_0 :H_3_0"/>
    <junction id=":I_12_0" type="internal" x="673.90" y="140.52" incLanes=":I_2_0 H_I_0" intLanes=":I_4_0 :I_5_0 :I_6_0 :I_7_0 :I_10_0 :I_11_0"/>
    <junction id=":I_13_0" type="internal" x="671.80" y="136.39" incLanes=":I_5_0 F_I_0" intLanes=":I_1_0 :I_2_0 :I_7_0 :I_8_0 :I_9_0 :I_10_0"/>
    <junction id=":I_14_0" type="internal" x="666.62" y="138.77" incLanes=":I_8_0 harbour_I_0" intLanes=":I_0_0 :I_1_0 :I_4_0 :I_5_0 :I_10_0 :I_11_0"/>
    <junction id=":I_15_0" type="internal" x="668.76" y="143.13" incLanes=":I_11_0 south_I_0" intLanes=":I_1_0 :I_2_0 :I_3_0 :I_4_0 :I_7_0 :I_8_0"/>

    <connection from="A_B" to="B_E" fromLane="0" toLane="0" via=":B_9_0" dir="r" state="M"/>
    <connection from="A_B" to="B_C" fromLane="0" toLane="0" via=":B_10_0" dir="s" state="M"/>
    <connection from="A_B" to="B_school" fromLane="0" toLane="0" via=":B_11_0" dir="l" state="m"/>
    <connection from="A_D" to="D_west" fromLane="0" toLane="0" via=":D_0_0" tl="D" linkIndex="0" dir="r" state="o"/>
    <connection from="A_D" to="D_G" fromLane="0" toLane="0" via=":D_1_0" tl="D" linkIndex="1" dir="s" state="o"/>
    <connection from="A_D" to="D_E" fromLane="0" toLane="1" via=":D_2_0" tl="D" linkIndex="2" dir="l" state="o"/>
    <connection from="B_A" to="A_park" fromLane="0" toLane="0" via=":A_0_0" dir="s" state="M"/>
    <connection from="B_A" to="A_D" fromLane="0" toLane="0" via=":A_1_0" dir="l" state="m"/>
    <connection from="B_C" to="C_F" fromLane="0" toLane="0" via=":C_4_0" tl="C" linkIndex="4" dir="r" state="o"/>
    <connection from="B_C" to="C_north" fromLane="0" toLane="0" via=":C_5_0" tl="C" linkIndex="5" dir="l" state="o"/>
    <connection from="B_E" to="E_D" fromLane="0" toLane="0" via=":E_0_0" tl="E" linkIndex="0" dir="r" state="o"/>
    <connection from="B_E" to="E_H" fromLane="0" toLane="0" via=":E_1_0" tl="E" linkIndex="1" dir="s" state="o"/>
    <connection from="B_E" to="E_F" fromLane="0" toLane="1" via=":E_2_0" tl="E" linkIndex="2" dir="l" state="o"/>
    <connection from="C_B" to="B_school" fromLane="0" toLane="0" via=":B_3_0" dir="r" state="M"/>
    <connection from="C_B" to="B_A" fromLane="0" toLane="0" via=":B_4_0" dir="s" state="M"/>
    <connection from="C_B" to="B_E" fromLane="0" toLane="0" via=":B_5_0" dir="l" state="m"/>
    <connection from="C_F" to="F_E" fromLane="0" toLane="0" via=":F_0_0" tl="F" linkIndex="0" dir="r" state="o"/>
    <connection from="C_F" to="F_I" fromLane="0" toLane="0" via=":F_1_0" tl="F" linkIndex="1" dir="s" state="o"/>
    <connection from="C_F" to="F_east" fromLane="0" toLane="1" via=":F_2_0" tl="F" linkIndex="2" dir="l" state="o"/>
    <connection from="D_A" to="A_B" fromLane="0" toLane="0" via=":A_2_0" dir="r" state="m"/>
    <connection from="D_A" to="A_park" fromLane="0" toLane="0" via=":A_3_0" dir="l" state="m"/>
    <connection from="D_E" to="E_H" fromLane="0" toLane="0" via=":E_10_0" tl="E" linkIndex="10" dir="r" state="O"/>
    <connection from="D_E" to="E_F" fromLane="0" toLane="0" via=":E_11_0" tl="E" linkIndex="11" dir="s" state="O"/>
    <connection from="D_E" to="E_F" fromLane="1" toLane="1" via=":E_11_1" tl="E" linkIndex="12" dir="s" state="O"/>
    <connection from="D_E" to="E_B" fromLane="1" toLane="0" via=":E_13_0" tl="E" linkIndex="13" dir="l" state="o"/>
    <connection from="D_G" to="G_station" fromLane="0" toLane="0" via=":G_4_0" dir="r" state="m"/>
    <connection from="D_G" to="G_H" fromLane="0" toLane="0" via=":G_5_0" dir="l" state="m"/>
    <connection from="E_B" to="B_C" fromLane="0" toLane="0" via=":B_6_0" dir="r" state="m"/>
    <connection from="E_B" to="B_school" fromLane="0" toLane="0" via=":B_7_0" dir="s" state="m"/>
    <connection from="E_B" to="B_A" fromLane="0" toLane="0" via=":B_8_0" dir="l" state="m"/>
    <connection from="E_D" to="D_A" fromLane="0" toLane="0" via=":D_3_0" tl="D" linkIndex="3" dir="r" state="O"/>
    <connection from="E_D" to="D_west" fromLane="0" toLane="0" via=":D_4_0" tl="D" linkIndex="4" dir="s" state="O"/>
    <connection from="E_D" to="D_west" fromLane="1" toLane="1" via=":D_4_1" tl="D" linkIndex="5" dir="s" state="O"/>
    <connection from="E_D" to="D_G" fromLane="1" toLane="0" via=":D_6_0" tl="D" linkIndex="6" dir="l" state="o"/>
    <connection from="E_F" to="F_I" fromLane="0" toLane="0" via=":F_10_0" tl="F" linkIndex="10" dir="r" state="O"/>
    <connection from="E_F" to="F_east" fromLane="0" toLane="0" via=":F_11_0" tl="F" linkIndex="11" dir="s" state="O"/>
    <connection from="E_F" to="F_east" fromLane="1" toLane="1" via=":F_11_1" tl="F" linkIndex="12" dir="s" state="O"/>
    <connection from="E_F" to="F_C" fromLane="1" toLane="0" via=":F_13_0" tl="F" linkIndex="13" dir="l" state="o"/>
    <connection from="E_H" to="H_G" fromLane="0" toLane="0" via=":H_0_0" dir="r" state="m"/>
    <connection from="E_H" to="H_I" fromLane="0" toLane="0" via=":H_1_0" dir="l" state="m"/>
    <connection from="F_C" to="C_north" fromLane="0" toLane="0" via=":C_2_0" tl="C" linkIndex="2" dir="s" state="O"/>
    <connection from="F_C" to="C_B" fromLane="0" toLane="0" via=":C_3_0" tl="C" linkIndex="3" dir="l" state="o"/>
    <connection from="F_E" to="E_B" fromLane="0" toLane="0" via=":E_3_0" tl="E" linkIndex="3" dir="r" state="O"/>
    <connection from="F_E" to="E_D" fromLane="0" toLane="0" via=":E_4_0" tl="E" linkIndex="4" dir="s" state="O"/>
    <connection from="F_E" to="E_D" fromLane="1" toLane="1" via=":E_4_1" tl="E" linkIndex="5" dir="s" state="O"/>
    <connection from="F_E" to="E_H" fromLane="1" toLane="0" via=":E_6_0" tl="E" linkIndex="6" dir="l" state="o"/>
    <connection from="F_I" to="I_H" fromLane="0" toLane="0" via=":I_9_0" tl="I" linkIndex="9" dir="r" state="O"/>
    <connection from="F_I" to="I_south" fromLane="0" toLane="0" via=":I_10_0" tl="I" linkIndex="10" dir="s" state="O"/>
    <connection from="F_I" to="I_harbour" fromLane="0" toLane="0" via=":I_11_0" tl="I" linkIndex="11" dir="l" state="o"/>
    <connection from="G_D" to="D_E" fromLane="0" toLane="0" via=":D_7_0" tl="D" linkIndex="7" dir="r" state="o"/>
    <connection from="G_D" to="D_A" fromLane="0" toLane="0" via=":D_8_0" tl="D" linkIndex="8" dir="s" state="o"/>
    <connection from="G_D" to="D_west" fromLane="0" toLane="1" via=":D_9_0" tl="D" linkIndex="9" dir="l" state="o"/>
    <connection from="G_H" to="H_I" fromLane="0" toLane="0" via=":H_4_0" dir="s" state="M"/>
    <connection from="G_H" to="H_E" fromLane="0" toLane="0" via=":H_5_0" dir="l" state="m"/>
    <connection from="H_E" to="E_F" fromLane="0" toLane="0" via=":E_7_0" tl="E" linkIndex="7" dir="r" state="o"/>
    <connection from="H_E" to="E_B" fromLane="0" toLane="0" via=":E_8_0" tl="E" linkIndex="8" dir="s" state="o"/>
    <connection from="H_E" to="E_D" fromLane="0" toLane="1" via=":E_9_0" tl="E" linkIndex="9" dir="l" state="o"/>
    <connection from="H_G" to="G_D" fromLane="0" toLane="0" via=":G_0_0" dir="r" state="M"/>
    <connection from="H_G" to="G_station" fromLane="0" toLane="0" via=":G_1_0" dir="s" state="M"/>
    <connection from="H_I" to="I_south" fromLane="0" toLane="0" via=":I_6_0" tl="I" linkIndex="6" dir="r" state="o"/>
    <connection from="H_I" to="I_harbour" fromLane="0" toLane="0" via=":I_7_0" tl="I" linkIndex="7" dir="s" state="o"/>
    <connection from="H_I" to="I_F" fromLane="0" toLane="0" via=":I_8_0" tl="I" linkIndex="8" dir="l" state="o"/>
    <connection from="I_F" to="F_east" fromLane="0" toLane="0" via=":F_7_0" tl="F" linkIndex="7" dir="r" state="o"/>
    <connection from="I_F" to="F_C" fromLane="0" toLane="0" via=":F_8_0" tl="F" linkIndex="8" dir="s" state="o"/>
    <connection from="I_F" to="F_E" fromLane="0" toLane="1" via=":F_9_0" tl="F" linkIndex="9" dir="l" state="o"/>
    <connection from="I_H" to="H_E" fromLane="0" toLane="0" via=":H_2_0" dir="r" state="M"/>
    <connection from="I_H" to="H_G" fromLane="0" toLane="0" via=":H_3_0" dir="s" state="M"/>
    <connection from="east_F" to="F_C" fromLane="0" toLane="0" via=":F_3_0" tl="F" linkIndex="3" dir="r" state="O"/>
    <connection from="east_F" to="F_E" fromLane="0" toLane="0" via=":F_4_0" tl="F" linkIndex="4" dir="s" state="O"/>
    <connection from="east_F" to="F_E" fromLane="1" toLane="1" via=":F_4_1" tl="F" linkIndex="5" dir="s" state="O"/>
    <connection from="east_F" to="F_I" fromLane="1" toLane="0" via=":F_6_0" tl="F" linkIndex="6" dir="l" state="o"/>
    <connection from="harbour_I" to="I_F" fromLane="0" toLane="0" via=":I_0_0" tl="I" linkIndex="0" dir="r" state="o"/>
    <connection from="harbour_I" to="I_H" fromLane="0" toLane="0" via=":I_1_0" tl="I" linkIndex="1" dir="s" state="o"/>
    <connection from="harbour_I" to="I_south" fromLane="0" toLane="0" via=":I_2_0" tl="I" linkIndex="2" dir="l" state="o"/>
    <connection from="north_C" to="C_B" fromLane="0" toLane="0" via=":C_0_0" tl="C" linkIndex="0" dir="r" state="O"/>
    <connection from="north_C" to="C_F" fromLane="0" toLane="0" via=":C_1_0" tl="C" linkIndex="1" dir="s" state="O"/>
    <connection from="park_A" to="A_D" fromLane="0" toLane="0" via=":A_4_0" dir="r" state="M"/>
    <connection from="park_A" to="A_B" fromLane="0" toLane="0" via=":A_5_0" dir="s" state="M"/>
    <connection from="school_B" to="B_A" fromLane="0" toLane="0" via=":B_0_0" dir="r" state="m"/>
    <connection from="school_B" to="B_E" fromLane="0" toLane="0" via=":B_1_0" dir="s" state="m"/>
    <connection from="school_B" to="B_C" fromLane="0" toLane="0" via=":B_2_0" dir="l" state="m"/>
    <connection from="south_I" to="I_harbour" fromLane="0" toLane="0" via=":I_3_0" tl="I" linkIndex="3" dir="r" state="O"/>
    <connection from="south_I" to="I_F" fromLane="0" toLane="0" via=":I_4_0" tl="I" linkIndex="4" dir="s" state="O"/>
    <connection from="south_I" to="I_H" fromLane="0" toLane="0" via=":I_5_0" tl="I" linkIndex="5" dir="l" state="o"/>
    <connection from="station_G" to="G_H" fromLane="0" toLane="0" via=":G_2_0" dir="s" state="M"/>
    <connection from="station_G" to="G_D" fromLane="0" toLane="0" via=":G_3_0" dir="l" state="m"/>
    <connection from="west_D" to="D_G" fromLane="0" toLane="0" via=":D_10_0" tl="D" linkIndex="10" dir="r" state="O"/>
    <connection from="west_D" to="D_E" fromLane="0" toLane="0" via=":D_11_0" tl="D" linkIndex="11" dir="s" state="O"/>
    <connection from="west_D" to="D_E" fromLane="1" toLane="1" via=":D_11_1" tl="D" linkIndex="12" dir="s" state="O"/>
    <connection from="west_D" to="D_A" fromLane="1" toLane="0" via=":D_13_0" tl="D" linkIndex="13" dir="l" state="o"/>

    <connection from=":A_0" to="A_park" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":A_1" to="A_D" fromLane="0" toLane="0" via=":A_6_0" dir="l" state="m"/>
    <connection from=":A_6" to="A_D" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":A_2" to="A_B" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":A_3" to="A_park" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":A_4" to="A_D" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":A_5" to="A_B" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B_0" to="B_A" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B_1" to="B_E" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B_2" to="B_C" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":B_3" to="B_school" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B_4" to="B_A" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B_5" to="B_E" fromLane="0" toLane="0" via=":B_12_0" dir="l" state="m"/>
    <connection from=":B_12" to="B_E" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":B_6" to="B_C" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B_7" to="B_school" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B_8" to="B_A" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":B_9" to="B_E" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":B_10" to="B_C" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":B_11" to="B_school" fromLane="0" toLane="0" via=":B_13_0" dir="l" state="m"/>
    <connection from=":B_13" to="B_school" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":C_0" to="C_B" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C_1" to="C_F" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_2" to="C_north" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":C_3" to="C_B" fromLane="0" toLane="0" via=":C_6_0" dir="l" state="m"/>
    <connection from=":C_6" to="C_B" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":C_4" to="C_F" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":C_5" to="C_north" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":D_0" to="D_west" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":D_1" to="D_G" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":D_2" to="D_E" fromLane="0" toLane="1" via=":D_14_0" dir="l" state="m"/>
    <connection from=":D_14" to="D_E" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":D_3" to="D_A" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":D_4" to="D_west" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":D_4" to="D_west" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":D_6" to="D_G" fromLane="0" toLane="0" via=":D_15_0" dir="l" state="m"/>
    <connection from=":D_15" to="D_G" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":D_7" to="D_E" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":D_8" to="D_A" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":D_9" to="D_west" fromLane="0" toLane="1" via=":D_16_0" dir="l" state="m"/>
    <connection from=":D_16" to="D_west" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":D_10" to="D_G" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":D_11" to="D_E" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":D_11" to="D_E" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":D_13" to="D_A" fromLane="0" toLane="0" via=":D_17_0" dir="l" state="m"/>
    <connection from=":D_17" to="D_A" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":E_0" to="E_D" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":E_1" to="E_H" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":E_2" to="E_F" fromLane="0" toLane="1" via=":E_14_0" dir="l" state="m"/>
    <connection from=":E_14" to="E_F" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":E_3" to="E_B" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":E_4" to="E_D" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":E_4" to="E_D" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":E_6" to="E_H" fromLane="0" toLane="0" via=":E_15_0" dir="l" state="m"/>
    <connection from=":E_15" to="E_H" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":E_7" to="E_F" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":E_8" to="E_B" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":E_9" to="E_D" fromLane="0" toLane="1" via=":E_16_0" dir="l" state="m"/>
    <connection from=":E_16" to="E_D" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":E_10" to="E_H" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":E_11" to="E_F" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":E_11" to="E_F" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":E_13" to="E_B" fromLane="0" toLane="0" via=":E_17_0" dir="l" state="m"/>
    <connection from=":E_17" to="E_B" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":F_0" to="F_E" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":F_1" to="F_I" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":F_2" to="F_east" fromLane="0" toLane="1" via=":F_14_0" dir="l" state="m"/>
    <connection from=":F_14" to="F_east" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":F_3" to="F_C" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":F_4" to="F_E" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":F_4" to="F_E" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":F_6" to="F_I" fromLane="0" toLane="0" via=":F_15_0" dir="l" state="m"/>
    <connection from=":F_15" to="F_I" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":F_7" to="F_east" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":F_8" to="F_C" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":F_9" to="F_E" fromLane="0" toLane="1" via=":F_16_0" dir="l" state="m"/>
    <connection from=":F_16" to="F_E" fromLane="0" toLane="1" dir="l" state="M"/>
    <connection from=":F_10" to="F_I" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":F_11" to="F_east" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":F_11" to="F_east" fromLane="1" toLane="1" dir="s" state="M"/>
    <connection from=":F_13" to="F_C" fromLane="0" toLane="0" via=":F_17_0" dir="l" state="m"/>
    <connection from=":F_17" to="F_C" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":G_0" to="G_D" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":G_1" to="G_station" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":G_2" to="G_H" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":G_3" to="G_D" fromLane="0" toLane="0" via=":G_6_0" dir="l" state="m"/>
    <connection from=":G_6" to="G_D" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":G_4" to="G_station" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":G_5" to="G_H" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":H_0" to="H_G" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":H_1" to="H_I" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":H_2" to="H_E" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":H_3" to="H_G" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":H_4" to="H_I" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":H_5" to="H_E" fromLane="0" toLane="0" via=":H_6_0" dir="l" state="m"/>
    <connection from=":H_6" to="H_E" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":I_0" to="I_F" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":I_1" to="I_H" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":I_2" to="I_south" fromLane="0" toLane="0" via=":I_12_0" dir="l" state="m"/>
    <connection from=":I_12" to="I_south" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":I_3" to="I_harbour" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":I_4" to="I_F" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":I_5" to="I_H" fromLane="0" toLane="0" via=":I_13_0" dir="l" state="m"/>
    <connection from=":I_13" to="I_H" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":I_6" to="I_south" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":I_7" to="I_harbour" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":I_8" to="I_F" fromLane="0" toLane="0" via=":I_14_0" dir="l" state="m"/>
    <connection from=":I_14" to="I_F" fromLane="0" toLane="0" dir="l" state="M"/>
    <connection from=":I_9" to="I_H" fromLane="0" toLane="0" dir="r" state="M"/>
    <connection from=":I_10" to="I_south" fromLane="0" toLane="0" dir="s" state="M"/>
    <connection from=":I_11" to="I_harbour" fromLane="0" toLane="0" via=":I_15_0" dir="l" state="m"/>
    <connection from=":I_15" to="I_harbour" fromLane="0" toLane="0" dir="l" state="M"/>

</net>
