#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# usage: tests/bench/commands.sh [--against REVISION] [--targets] [OPTION OF scripts/vm]...
#
# Times the start of scripts/vm and every command of vckmsctl, and says whether each target is
# met. A missed target is no error.
#
#   --against REVISION  also time that revision's module and tool, in the same guest
#   --targets           time only what has a target
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd -P)
# shellcheck source=scripts/lib.sh
. "$here/../../scripts/lib.sh"
cd "$here/../.."

against='' parts=(commands targets light) earlier=()
while [ $# -gt 0 ]; do
	case $1 in
	--against)
		against=$(git rev-parse --verify --short "${2:-}^{commit}") || die "--against needs a revision"
		shift
		;;
	--targets) parts=(targets light) ;;
	-h | --help) usage; exit ;;
	*) break ;;
	esac
	shift
done

scripts/root -- make -s -f tests/bench/commands.mk
# This first guest also builds whatever is out of date.
release=$(scripts/vm --timeout 300 "$@" -- uname -r)

if [ -n "$against" ]; then
	tree=$PWD/build/against/$against
	[ -e "$tree" ] || { mkdir -p "$tree" && git archive "$against" | tar -x -C "$tree"; }
	[[ $release != *-uml-* ]] || arch=ARCH=um
	say "building $against"
	scripts/root -- make -s -j"$(nproc)" -C "$tree" KDIR="/usr/lib/modules/$release/build" \
		${arch:+"$arch"} module guest-tools
	earlier=(EARLIER_MODULE="$tree/build/$release/vckms.ko" EARLIER_TOOL="$tree/build/static/vckmsctl")
fi

if [ "${parts[0]}" = commands ]; then
	for _ in 1 2 3; do
		start=${EPOCHREALTIME//[!0-9]}
		scripts/vm --timeout 300 "$@" -- true
		echo $(((${EPOCHREALTIME//[!0-9]} - start) / 1000))
	done | sort -n | xargs printf 'scripts/vm -- true, on Linux %s: %s, %s and %s ms\n' "$release"
fi
scripts/vm --timeout 1200 "$@" -- env "${earlier[@]}" build/tests/bench/commands "${parts[@]}"
