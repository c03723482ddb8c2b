# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # the variables of tests/install/steps
# What the tests in tests/install/steps are written with.

clone=/home/tester/vckms
clean=/home/tester/clean-files
status=0

# check TEST...: each function runs in a shell of its own, which its first failure ends.
# Never call this in a condition, where bash ignores "set -e".
check() {
	local test name log result

	log=$(mktemp)
	for test; do
		name=install.$route.$test
		[ ! -e /run/vm ] || name+=-$kernel
		(
			set -eE
			trap 'echo "failed: $BASH_COMMAND" >&2' ERR
			"$test"
		) 2>&1 | cat >"$log"
		result=${PIPESTATUS[0]}
		if [ "$result" = 0 ]; then
			echo "ok $name"
		else
			tail -n 30 /var/lib/dkms/vckms/*/build/make.log >>"$log" 2>/dev/null
			tail -n 60 "$log" | sed 's/^/# /'
			echo "not ok $name"
			status=1
		fi
	done
	rm "$log"
}

# A test without which the rest make no sense.
require() {
	local before=$status

	status=0
	check "$1"
	[ $status = 0 ] || exit 1
	status=$before
}

same() {
	[ "$1" = "$2" ] || { echo "expected '$2', got '$1'" >&2; return 1; }
}

as_user() {
	runuser -u tester -- env -C $clone "$@"
}

# refused PATTERN COMMAND...
refused() {
	local output

	if output=$(as_user "${@:2}" 2>&1) || [[ ! $output =~ $1 ]]; then
		printf "expected '%s' to fail with '%s', got:\n%s\n" "${*:2}" "$1" "$output"
		return 1
	fi
}

# Takes one file away until the test ends.
hide() {
	hidden=$1
	mv "$hidden" "$hidden.hidden"
	trap 'mv "$hidden.hidden" "$hidden"' EXIT
}

# fake_headers RELEASE [OPTIONS]: only what tells a kernel's version and configuration, less
# the options that start with OPTIONS. It has no makefile, so an attempt to build fails.
fake_headers() {
	local dir=/usr/lib/modules/$1/build

	mkdir -p "$dir/include/generated"
	echo "#define UTS_RELEASE \"$1\"" >"$dir/include/generated/utsrelease.h"
	grep -v "^${2:-#}" "$kdir/.config" >"$dir/.config"
}

# The signing key is DKMS's own, and serves all of its modules.
list_files() {
	find /boot /etc /opt /usr /var/lib \( -path '/usr/src/linux-*' -o -path /usr/src/vckms-debug \
		-o -path '/var/lib/dkms/mok.*' -o -path /var/lib/sudo -o -path '/var/lib/dpkg/*-old' \) \
		-prune -o -print | sort
}

nothing_left() {
	list_files | diff $clean -
	same "$(dkms status vckms)" ''
	same "$(grep -l vckms /usr/lib/modules/*/modules.dep)" ''
}
