# SPDX-License-Identifier: GPL-2.0
# usage: gnuplot -c examples/calibrate/plot.gp READINGS >FILE.svg
#
# Plots the table that calibrate-monitor has printed. Its rows 10 to 12 are the primaries.
set terminal svg size 960,400 font "sans,13" background "white"
set multiplot
set style line 1 linecolor rgb "#d55e00" linewidth 2 pointtype 7 pointsize 0.5
set style line 2 linecolor rgb "#0072b2" linewidth 2 pointtype 5 pointsize 0.5
set style fill solid noborder
set grid ytics

set size 0.6,1
set title "Difference from sRGB"
set ylabel "ΔE2000"
set yrange [0:]
set xtics rotate by 45 right nomirror
set style data histograms
plot ARG1 using 5:xtic(1) linestyle 1 title "before", "" using 9 linestyle 2 title "after"

set origin 0.6,0
set size ratio -1 0.4,1
set title "Primaries and greys"
set xlabel "CIE x"
set ylabel "CIE y"
set xrange [0.1:0.7]
set yrange [0:0.8]
set xtics norotate center 0.1
set style fill transparent solid 0.3 noborder
plot ARG1 every ::10::12 using 3:4 with filledcurves closed linestyle 1 title "before", \
     "" every ::10::12 using 7:8 with filledcurves closed linestyle 2 title "after", \
     "" every ::0::9 using 3:4 with points linestyle 1 notitle, \
     "" every ::0::9 using 7:8 with points linestyle 2 notitle
unset multiplot
