# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# shellcheck disable=SC2154 # the variables of scripts/vm
# Reads the kernel's messages of a run, or of one command in a guest that stays up.

# What the kernel prints when something is wrong with it, and not just with a request.
warnings='WARNING:|BUG:|Oops|UBSAN:|Call Trace:|INFO: |\*ERROR\*|suspected memory leak|Kernel panic'

# tell_of_crashes MESSAGES DIR [untold]: scripts/guest/core has saved them below the guest's DIR.
tell_of_crashes() {
	local word='[A-Za-z0-9_+][A-Za-z0-9_+.-]*' signal name result detail crash copy

	while read -r signal name result detail; do
		crash="$name died of SIG$(kill -l "$signal")"
		copy=vckms-cores/$detail/$name
		if [ "$result" = lost ]; then
			say "$crash, and its core could not be saved: $detail"
			continue
		fi
		[ -e "$2/$copy.core" ] && [[ -z ${3:-} || ! -e $2/$copy.told ]] || continue
		touch "$2/$copy.told" || true
		if [ -e "$2/$copy" ]; then
			say "$crash; to open its core:"
			quoted "${gdb[@]}" "$here/$copy"{,.core} >&2
		else
			say "$crash, after it had been rebuilt; to open its core without it:"
			quoted "${gdb[@]}" --core "$here/$copy.core" >&2
		fi
	done < <(sed -nE "s/^(\[.*\] )?vm: crash ([0-9]+ $word (saved $word|lost [A-Za-z/ -]*))$/\2/p" <<<"$1")
}

# kernel_warned MESSAGES: and if so, shows how.
kernel_warned() {
	local judged

	judged=$(grep -avE -e '^$' "${allowed[@]/#/--regexp=}" <<<"$1") || [ $? = 1 ] ||
		die "cannot search the kernel's log"
	[[ $judged =~ $warnings ]] || return 1
	say "the kernel warned:"
	grep -aE -m 3 -B 1 -A 60 "$warnings" <<<"$judged" >&2 || true
}
