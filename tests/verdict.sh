# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# usage: . tests/verdict.sh SUITE
#
# What the tests of the scripts are written with. They run in a directory of their own, $tmp.

suite=$1
tmp=$(mktemp -d)
trap 'rm -rf "$tmp"' EXIT
cd "$tmp" || exit
failed=0

# verdict NAME: judges the command before it.
verdict() {
	# shellcheck disable=SC2319,SC2034 # the status of a test is wanted; the caller reads failed
	if [ $? = 0 ]; then
		echo "ok $suite.$1"
	else
		tail -q -n 40 out err 2>/dev/null | sed 's/^/# /'
		echo "not ok $suite.$1"
		failed=1
	fi
}

# ends STATUS COMMAND...: leaves its output in out and err.
ends() {
	"${@:2}" >out 2>err
	[ $? = "$1" ]
}

# eventually COMMAND...: what has not happened after two minutes is taken never to happen.
eventually() {
	local end=$((SECONDS + 120))

	until "$@"; do
		[ $SECONDS -lt $end ] || return
		sleep 0.1
	done
}

# run_tests TIDY [NAME]...: runs those functions test_NAME, or else all, each in a directory of its
# own. The command TIDY follows each.
run_tests() {
	local tests=("${@:2}") name

	[ $# != 1 ] || mapfile -t tests < <(compgen -A function test_ | sed s/^test_//)
	for name in "${tests[@]}"; do
		mkdir "$tmp/$name" && cd "$tmp/$name" && "test_$name" </dev/null
		verdict "$name"
		"$1"
	done
}
