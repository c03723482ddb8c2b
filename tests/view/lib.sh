# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # the caller's variables
# Drives a guest named $guest and a viewer of it, for the tests and the benchmark of the live view.

programs=$top/build/tests/view

inside() {
	"$top/scripts/vm" --in "$guest" --timeout 300 -- "$@" </dev/null
}

# note_server FILE: takes the password and the port from the command that it has.
note_server() {
	[[ -e $1 && $(<"$1") =~ VNC_PASSWORD=([^ ]{8})\ vncviewer\ 127\.0\.0\.1::([0-9]+) ]] &&
		export VNC_PASSWORD=${BASH_REMATCH[1]} && port=${BASH_REMATCH[2]}
}

connect() {
	disconnect
	coproc client { exec "$programs/client" "$port"; }
	read -r answer <&"${client[0]}" && [ "$answer" = ok ]
}

disconnect() {
	local pid=${client_PID:-}

	[ -z "$pid" ] || { kill "$pid"; wait "$pid"; } 2>/dev/null
	return 0
}

# ask LINE: sets $answer.
ask() {
	echo "$*" >&"${client[1]}" && read -r answer <&"${client[0]}"
}

# viewer LINE...
viewer() {
	local line

	for line; do
		ask "$line" && [ "$answer" = ok ] && continue
		echo "$line: ${answer:-}" >>err
		return 1
	done
}

# show ARGUMENT...: runs tests/view/scene.c until the next call, or until hide.
show() {
	hide
	: >shown
	exec {scene_fd}> >(exec "$top/scripts/vm" --in "$guest" -- "$programs/scene" "$@" >shown)
	scene_pid=$!
	eventually grep -q shown shown
}

hide() {
	[ -n "${scene_pid:-}" ] || return 0
	echo >&"$scene_fd"
	exec {scene_fd}>&-
	wait "$scene_pid"
	scene_pid=''
}

# start_sway [LINE]...: with a terminal that has the focus, and these lines of configuration.
start_sway() {
	printf '%s\n' 'xwayland disable' 'swaybg_command -' "$@" \
		"exec foot sh -c ': >terminal; exec sh'" >sway.conf
	rm -f terminal
	"$top/scripts/vm" --in "$guest" -- env WLR_RENDERER=pixman SWAYSOCK=/tmp/sway \
		sway -c sway.conf </dev/null &>sway.log &
	sway_pid=$!
	eventually test -e terminal && eventually has_window
}

has_window() {
	swaymsg -t get_tree | grep -q '"app_id": "foot"'
}

swaymsg() {
	inside swaymsg -s /tmp/sway "$@"
}

stop_sway() {
	kill "$sway_pid"
	wait "$sway_pid"
}
