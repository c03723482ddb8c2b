# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2034 # for the tests, and for the videos that the makefile encodes
colours=(c04040 40a060 5060d0 ffffff 606060)
other_colours=(ffd000 0080ff 804020)
# All well below the monitor's peak.
pq_colours=(a06868 709478 6870a0 a6a6a6 5e5e5e)
