# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the compositor tests share. Each test is a subshell that starts with
# begin_test; whatever it started ends with it.

helpers=${top:?}/build/tests/compositors
logs=$top/build/compositors
patience=${VCKMS_PATIENCE:-180}
configfs=/sys/kernel/config/vckms/vckms
declare -A pids=()

# Whether the guest was booted with --desktop.
in_session() {
	[ -n "${XDG_SESSION_ID:-}" ]
}

note() {
	sed 's/^/# /'
}

fail() {
	echo "# $*"
	exit 1
}

# start NAME COMMAND...: runs it in the background, with a log. It reads our input.
start() {
	"${@:2}" <&0 >"$log/$1.log" 2>&1 &
	pids[$1]=$!
}

stop() {
	local pid=${pids[$1]} deadline=$((SECONDS + 20))

	unset "pids[$1]"
	kill "$pid" 2>/dev/null
	while kill -0 "$pid" 2>/dev/null; do
		[ $SECONDS -lt $deadline ] || kill -KILL "$pid"
		sleep 0.05
	done
}

stop_all() {
	local name

	for name in "${!pids[@]}"; do
		stop "$name"
	done
}

check_running() {
	local name

	for name in "${!pids[@]}"; do
		kill -0 "${pids[$name]}" 2>/dev/null && continue
		wait "${pids[$name]}"
		fail "$name ended with status $? $*"
	done
}

# await WHAT COMMAND...: repeats COMMAND until it succeeds.
await() {
	local deadline=$((SECONDS + patience))

	until "${@:2}" >"$log/last-check.log" 2>&1; do
		check_running "while waiting for $1"
		[ $SECONDS -lt $deadline ] || fail "waited $patience s for $1"
		sleep 0.1
	done
	check_running "after $1"
}

# expect WHAT COMMAND ARG...: has "vckmsctl wait" or "compare" wait, unless a program ends first.
expect() {
	local waiter ended

	vckmsctl --timeout "$patience" "${@:2}" >"$log/last-check.log" 2>&1 &
	waiter=$!
	wait -n -p ended $waiter "${pids[@]}"
	set -- "$1" $?
	if [ "${ended:-}" != $waiter ]; then
		kill $waiter
		fail "a program ended with status $2 while waiting for $1"
	fi
	[ "$2" = 0 ] || fail "waited $patience s for $1"
	check_running "after $1"
}

# expect_bars WHAT --exact|--ten-bits|--near|--srgb-in-pq RRGGBB...: see draw-bars.c.
expect_bars() {
	# 1.5 steps of 8 bits. Compositors differ in how they treat the black level, which is
	# worth up to half a step here, and may render to 8 bits.
	local tolerance=385 conversion=()

	[ "$2" != --exact ] || tolerance=0
	[ "$2" != --ten-bits ] || tolerance=64
	[ "$2" != --srgb-in-pq ] || conversion=("$2")
	"$helpers/draw-bars" "${conversion[@]}" "$size" "${@:3}" >"$log/expected.png" ||
		fail "cannot draw $1"
	expect "$1" compare --json --tolerance $tolerance --diff "$log/diff.png" "$log/expected.png"
}

# Prints the operations that apply to the planes on screen, and fails if there are none.
active_colorops() {
	vckmsctl show | grep '^ *Colorop '
}

plug() {
	vckmsctl plug || fail "cannot plug the monitor in"
}

unplug() {
	vckmsctl unplug || fail "cannot unplug the monitor"
}

# A new device for each test, so that none inherits colour state from the last.
renew_device() {
	local path

	echo 0 >$configfs/enabled || fail "cannot disable the device"
	echo 1 >$configfs/enabled || fail "cannot enable the device: $(cat $configfs/refusal)"
	plug
	udevadm settle --timeout="$patience"

	for path in /sys/bus/faux/devices/vckms/drm/card*/card*-*; do
		[[ $path = *Writeback* ]] || break
	done
	[ -e "$path" ] || fail "sysfs shows no connector of the device"
	size=$(head -n 1 "$path/modes")
	path=${path##*/}
	# shellcheck disable=SC2034 # for the tests
	card=${path%%-*} connector=${path#*-}
}

end_test() {
	local status=$? report

	vckmsctl screenshot --sdr "$log/screenshot.png" 2>&1 | note
	for report in show why log; do
		vckmsctl $report >"$log/$report.txt" 2>&1
	done
	if [ $status != 0 ]; then
		{
			tail -v -n 40 "$log"/*.log "$log"/{why,show}.txt
			echo "whole logs, the requests and a screenshot: $log"
		} | note
	fi
	stop_all
	rm -rf "$XDG_RUNTIME_DIR"
}

# begin_test NAME
begin_test() {
	pids=()
	log=$logs/$1
	rm -rf "$log"
	mkdir -p "$log"
	XDG_RUNTIME_DIR=$(mktemp -d) || fail "cannot make a directory"
	export XDG_RUNTIME_DIR XDG_CONFIG_HOME=$XDG_RUNTIME_DIR/config
	renew_device
	trap end_test EXIT
}

# Compositors hear of a hotplug from udevd, not from the kernel.
start_services() {
	log=$logs
	mkdir -p "$log"
	trap stop_all EXIT
	udevadm control --ping &>/dev/null || start udevd /usr/lib/systemd/systemd-udevd
	await udevd udevadm control --ping
	[ -S /run/seatd.sock ] || start seatd env SEATD_VTBOUND=0 seatd
	await seatd test -S /run/seatd.sock
	export LIBSEAT_BACKEND=seatd
}
