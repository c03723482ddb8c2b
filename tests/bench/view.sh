#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# usage: tests/bench/view.sh
#
# Times the live view and a guest that stays up, in User-Mode Linux. The guest, the server and the
# viewer share the machine. Runs in the root.
set -u
# shellcheck source=scripts/lib.sh
. "$(dirname "$0")/../../scripts/lib.sh"
# shellcheck source=tests/verdict.sh
. "$top/tests/verdict.sh" bench
# shellcheck source=tests/view/lib.sh
. "$top/tests/view/lib.sh"
unset KERNEL
guest=bench-$$ target=30

median() {
	sort -n | awk '{ values[NR] = $1 } END { print values[int((NR + 1) / 2)] }'
}

time_commands() {
	local start

	for _ in {1..21}; do
		start=${EPOCHREALTIME/./}
		inside true || return
		echo $(((${EPOCHREALTIME/./} - start) / 1000))
	done
}

# scene WHAT TARGET ARGUMENT...
scene() {
	{ show "${@:3}" moving && connect && ask rate 5; } || die "cannot see $1"
	disconnect
	hide
	echo "view of $1: $answer frames a second${2:+ (target: $2)}, of $(tail -n 1 shown) flips"
}

trap '"$top/scripts/vm" --stop "$guest"; rm -rf "$tmp"' EXIT
"$top/scripts/vm" --start "$guest" --accel uml --view --param preferred_mode=1920x1080 2>err
note_server err || die "$(<err)"

scene 'a moving 1080p window' $target 1920 1080
scene 'a moving 1080p window in HDR' '' 1920 1080 pq
scene 'a moving 1024x768 window' '' 1024 768
scene 'a moving 4K window' '' 3840 2160

start_sway 'floating_modifier Mod4' 'for_window [app_id=foot] floating enable, resize set 1600 900' ||
	die "$(<sway.log)"
{ connect && viewer 'type ls -l /usr/bin' 'down ff0d' 'up ff0d' && ask rate 1; } ||
	die "the viewer has failed"
for _ in {1..21}; do
	ask echo 78 && echo "$answer"
done >echoes
echo "from a key to its picture, in a terminal under sway at 1080p: $(median <echoes) ms"
echo "a command of --in, beside sway: $(time_commands | median) ms (target: 300 ms)"

{ viewer 'down ffeb' && ask drag 5; } || die "the viewer has failed"
echo "view of a terminal that is dragged under sway at 1080p: $answer frames a second (target: $target)"
stop_sway || true
