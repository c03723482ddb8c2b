#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# usage: tests/bench/check.sh
#
# Times all scenarios of scripts/check for sway on one card, without KVM: in one guest, and in two.
set -uo pipefail
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
cd "$top" || exit
target=120
check=(scripts/check --accel uml --package sway --package mesa-vulkan-drivers --out build/bench/check)

# The first run builds what is missing.
"${check[@]}" --scenario idle -- sway >/dev/null || exit
for jobs in 1 2; do
	start=$SECONDS
	summary=$("${check[@]}" --jobs $jobs -- sway 2>/dev/null | tail -n 2) || [ $? = 1 ] ||
		die "the check could not run"
	echo "check of sway, --jobs $jobs: $((SECONDS - start)) s (target: $target s); ${summary%%$'\n'*}"
done
