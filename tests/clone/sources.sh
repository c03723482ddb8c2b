#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
# usage: tests/clone/sources.sh VCKMSCTL CARDS
#
# What "describe --from" takes a file for, and what it says of one that was badly pasted.
# CARDS is the directory that cards.py wrote. This needs no driver.
# shellcheck disable=SC2317,SC2329 # the tests are called by name
set -u
vckmsctl=$1
cards=$2
dir=$(mktemp -d)
trap 'rm -rf "$dir"' EXIT

fail() {
	echo "# $*"
	sed 's/^/# /' "$dir/err"
	exit 1
}

describe() {
	cat >"$dir/in"
	"$vckmsctl" describe --from "$dir/in" >"$dir/out" 2>"$dir/err"
}

# refused TEXT: standard input is refused, with a message that has TEXT.
refused() {
	! describe || fail "the file was taken, instead of '$1'"
	grep -qF -- "$1" "$dir/err" || fail "the message lacks '$1'"
}

a_typo_never_clones_a_quoted_dump() {
	local dump

	for dump in "$(sed 's/^/# /' "$cards/panel.txt")" "# $(tr -d '\n' <"$cards/panel.json")" \
		'# the client forgets "CRTC_ID"'; do
		describe <<<$'version: 1\nprofile: full\n'"$dump" || fail "a sound file was refused"
		refused "in:3: 'ctn'" <<<$'version: 1\nprofile: full\ncrtcs: {crtc0: {ctn: 1}}\n'"$dump"
		refused "in:1: this is neither" <<<$'verison: 1\nprofile: full\n'"$dump"
		refused "not YAML" <<<"$dump"$'\nversion: 1\nprofile: full: 1'
		refused "in:1: 'profle'" <<<$'{"version": 1, "profle": "full"}\n'"$dump"
	done
}

a_dump_among_other_versions_is_cloned() {
	describe < <(printf 'version: 1.4\n   version: 2\nplanes: 4\n'; sed 's/^/# /' "$cards/panel.txt") ||
		fail "the dump was refused"
}

any_other_text_is_told_what_is_taken() {
	local text

	for text in '' $'plane[31]: plane-0\n\tcrtc=(null)\n\tfb=0' 'Screen 0: minimum 8 x 8' '{"a": 1}'; do
		refused "'drm_info -j' or modetest" <<<"$text"
		! grep -q YAML "$dir/err" || fail "YAML was blamed"
	done
}

pasted_characters_are_named() {
	local start=$'version: 1 # \xc2\xa0\nprofile: full\n'

	refused "in:4: this line has a no-break space (U+00A0)" \
		<<<"$start"$'crtcs:\n\xc2\xa0\xc2\xa0crtc0: remove'
	refused "in:1: this line has a no-break space" <<<$'version:\xc2\xa01\nprofile: full'
	refused "in:3: this line has an invisible character (U+200B)" \
		<<<"$start"$'sync_objects: true\xe2\x80\x8b'
	refused "in:3: this line has a multiplication sign" <<<"${start}cursor_size: 64×64"
	refused "in:3: this line has a typographic dash" \
		< <(iconv -f UTF-8 -t UTF-16 <<<"${start}inject: [late–flip]")
	refused "in:1: this line has a backtick" <<<$'```yaml\n'"$start"'```'
	refused "'ctn'" <<<"${start}ctn: 1"
	! grep -q 'U+' "$dir/err" || fail "a character in a comment was blamed"
}

directives_are_bounded() {
	describe < <(seq -f '%%TAG !t%.0f! x' 100; printf -- '---\nversion: 1\nprofile: full\n') ||
		fail "100 directives were refused"
	refused "in:101: a description has at most 100 %TAG" \
		< <(seq -f '%%TAG !t%.0f! x' 101; echo 'version: 1')
}

no_edid_block_is_lost_in_silence() {
	local file=$'version: 1\nprofile: full\nconnectors: {monitor0: {edid_file: edid}}'
	local rows

	rows=$(grep -Eo '[0-9a-f]{32}$' tests/config/seeds/edid/xrandr.txt)
	sed '9i Block 1:' <<<"$rows" >"$dir/edid"
	describe <<<"$file" || fail "an EDID with a caption was refused"
	[ "$(grep -Eo '[0-9a-f]{32}$' "$dir/out")" = "$rows" ] || fail "the EDID is not whole"

	head -n 8 <<<"$rows" >"$dir/edid"
	describe <<<"$file" || fail "an EDID without its extension was refused"
	grep -q 'EDID of monitor0: extension block 1 is missing' "$dir/err" || fail "nothing was said"
}

# in_each_encoding FILE COMMAND...: COMMAND gives the same, however its standard input encodes FILE.
in_each_encoding() {
	local file=$1 encoding

	shift
	"$@" <"$file" || fail "$file was refused"
	mv "$dir/out" "$dir/expected"
	for encoding in UTF-8 UTF-{16,32}{LE,BE}; do
		"$@" < <({ printf '\xef\xbb\xbf'; sed 's/$/\r/' "$file"; } | iconv -f UTF-8 -t "$encoding") ||
			fail "$file was refused in $encoding"
		cmp -s "$dir/out" "$dir/expected" || fail "$file differs in $encoding"
	done
}

describe_edid() {
	cat >"$dir/edid"
	describe <<<$'version: 2\nprofile: full\nconnectors: {monitor0: {edid_file: edid}}'
}

a_byte_order_mark_gives_the_encoding() {
	in_each_encoding examples/dock.yaml describe
	in_each_encoding "$cards/panel.txt" describe
	in_each_encoding "$cards/panel.json" describe
	in_each_encoding "$cards/vendor.modetest" describe
	in_each_encoding tests/config/seeds/edid/xrandr.txt describe_edid
	describe_edid < <(grep --color=always -E '00ff|$' tests/config/seeds/edid/xrandr.txt) ||
		fail "a coloured EDID was refused"
	cmp -s "$dir/out" "$dir/expected" || fail "a coloured EDID differs"
}

status=0
for test in a_typo_never_clones_a_quoted_dump a_dump_among_other_versions_is_cloned \
	any_other_text_is_told_what_is_taken \
	pasted_characters_are_named directives_are_bounded no_edid_block_is_lost_in_silence \
	a_byte_order_mark_gives_the_encoding; do
	if ("$test"); then
		echo "ok sources.$test"
	else
		echo "not ok sources.$test"
		status=1
	fi
done
exit $status
