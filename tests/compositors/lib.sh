# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Runs programs in the background of a guest, for run and for tests/clone/guest.sh.

logs=${top:?}/build/compositors
patience=${VCKMS_PATIENCE:-180}
# shellcheck disable=SC2034 # for the callers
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
