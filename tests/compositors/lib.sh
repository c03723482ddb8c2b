# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# What the compositor tests share. Each test is a subshell that starts with
# begin_test; whatever it started ends with it.

helpers=${top:?}/build/tests/compositors
logs=$top/build/compositors
patience=${VCKMS_PATIENCE:-180}
configfs=/sys/kernel/config/vckms/vckms
declare -A pids=()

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
		sleep 0.2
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
		sleep 0.5
	done
	check_running "after $1"
}

# shows MODE RRGGBB...: see check-bars.c.
shows() {
	"$helpers/check-bars" "$@" <"$debugfs/crtc-0/frame"
}

is_hdr() {
	grep -x 'eotf pq' "$debugfs/crtc-0/signal" &&
		grep -x 'colorspace BT2020_RGB' "$debugfs/crtc-0/signal"
}

# Prints the operations that apply to the planes on screen, and fails if there are none.
active_colorops() {
	awk '
	/^[a-z]/ { split($1, word, /[][]/); kind = word[1]; id = word[2]; next }
	{ sub(/^\t/, ""); split($0, pair, "="); value[id, pair[1]] = pair[2] }
	kind == "plane" { planes[id] }
	END {
		for (plane in planes) {
			if (value[plane, "fb"] == 0)
				continue
			for (op = value[plane, "color-pipeline"]; op + 0; op = value[op, "next"]) {
				if (value[op, "bypass"] == 1)
					continue
				print "plane " plane ": " value[op, "type"],
					value[op, "curve_1d_type"]
				found = 1
			}
		}
		exit !found
	}' "$debugfs/state"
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
	path=${path##*/}
	card=${path%%-*}
	# shellcheck disable=SC2034 # for the tests
	connector=${path#*-}
	debugfs=/sys/kernel/debug/dri/${card#card}
}

end_test() {
	local status=$? file

	vckmsctl screenshot "$log/screenshot.png" 2>&1 | note
	for file in state refusal crtc-0/signal; do
		cat "$debugfs/$file" >"$log/${file##*/}.txt" 2>&1
	done
	if [ $status != 0 ]; then
		{
			tail -v -n 40 "$log"/*.log "$log"/{refusal,signal}.txt
			active_colorops
			echo "whole logs, the atomic state and a screenshot: $log"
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
