# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completes the command line of vckmsctl.

# Adds the words that start with what has been typed.
_vckmsctl_offer() {
	local word

	for word; do
		[[ $word != "$typed"* ]] || COMPREPLY+=("$word")
	done
}

_vckmsctl_files() {
	compopt -o filenames 2>/dev/null
	mapfile -t -O ${#COMPREPLY[@]} COMPREPLY < <(compgen -f -- "$typed")
}

# _vckmsctl_listed SED_SCRIPT COMMAND: offers what the script picks from the command's output.
_vckmsctl_listed() {
	local -a words

	mapfile -t words < <("${COMP_WORDS[0]}" "$2" 2>/dev/null | sed -n "$1" | sort -u)
	_vckmsctl_offer "${words[@]}"
}

_vckmsctl() {
	local typed=${COMP_WORDS[COMP_CWORD]} devices='s/^\([^ ][^ ]*\) .*/\1/p' option='' word
	local monitors='s/^  \([^ ]*\) .* drm_name=/\1\n/p; s/^  \([^ ]*\) .*/\1/p'
	local -a words=()
	local -A options=(
		[list]='--json' [profiles]='--json' [remove]=''
		[create]='--strict --identity --dock --panel --from --card --pipelines'
		[link]='--device --monitor' [inject]='--device --monitor --json'
		[load]='--device --card --pipelines'
		[describe]='--device --from --card --pipelines' [modes]='--device --monitor'
		[plug]='--device --monitor' [unplug]='--device --monitor'
		[edid]='--device --monitor' [mode]='--device --monitor'
		[why]='--device --json --test-only' [log]='--device --json --follow --mark --since --only --process'
		[show]='--device --monitor --crtc --json' [pixel]='--device --monitor --crtc --json'
		[trace]='--device --monitor --crtc --json' [crc]='--device --monitor --crtc --json'
		[measure]='--device --monitor --crtc --json --region --delta-e --white'
		[screenshot]='--device --monitor --crtc --sdr --received'
		[record]='--device --monitor --crtc --timeout --frames'
		[wait]='--device --monitor --crtc --json --timeout --tolerance --delta-e --white'
		[compare]='--device --monitor --crtc --json --timeout --tolerance --delta-e --white
			--outliers --region --diff --received'
		[reset]='--device' [frames]='--device --monitor --exchange' [input]='--monitor --any-seat'
	)
	local -A parameters=(
		[commit-error]='errno= count=' [test-error]='errno= count='
		[error-after-test]='errno= count=' [late-flip]='ms= count=' [hold-flip]='count='
		[bad-link]='link=' [dropout]='after= ms= count=' [hotplug-burst]='ms= count='
		[early-flip]='ms= count=' [slow-modeset]='ms= count=' [import-error]='errno= count='
		[imported-fb-error]='errno= count='
	)

	# Bash makes three words of --device=NAME.
	for word in "${COMP_WORDS[@]:1:COMP_CWORD-1}"; do
		if [ -n "$option" ]; then
			[ "$word" = = ] || option=''
		elif [[ $word =~ ^(-[dmct]|--(device|monitor|crtc|timeout|tolerance|delta-e|white|outliers|region|diff|frames|from|card|pipelines|mark|since|only|process|dock|panel))$ ]]; then
			option=$word
		elif [[ $word != -* ]]; then
			words+=("$word")
		fi
	done
	[ -z "$option" ] || [ "$typed" != = ] || typed=''

	COMPREPLY=()
	# shellcheck disable=SC2086 # lists of words
	case ${option:-${typed:0:1}} in
	-d | --device) _vckmsctl_listed "$devices" list ;;
	-m | --monitor) _vckmsctl_listed "$monitors" list ;;
	--diff | --from) _vckmsctl_files ;;
	--only) _vckmsctl_offer commits modesets refusals injected tests probes marks ;;
	--panel) _vckmsctl_offer normal upside-down left-side-up right-side-up ;;
	--pipelines) _vckmsctl_listed p profiles ;;
	-) _vckmsctl_offer ${options[${words[0]:-none}]---device --monitor --crtc --json} --help ;;
	-*) ;;
	*)
		case ${words[0]:-}:${#words[@]} in
		:0) _vckmsctl_offer "${!options[@]}" ;;
		create:2) _vckmsctl_listed p profiles ;;
		remove:1) _vckmsctl_listed "$devices" list ;;
		edid:1) _vckmsctl_offer hdr sdr vrr tv none && _vckmsctl_files ;;
		mode:*) _vckmsctl_offer 1280x720 1920x1080 2560x1440 3840x2160 ;;
		modes:1) _vckmsctl_offer none && _vckmsctl_files ;;
		link:1)
			_vckmsctl_offer auto none unlimited dvi dvi-dual hdmi-{1.4,2.0,frl24,frl32,frl40,2.1} \
				dp-{rbr,hbr,hbr2,hbr3}x{1,2,4} dp-uhbr{10,13.5,20}x4 \
				dp-{hbr2x4,hbr3x2,hbr3x4,uhbr20x4}-dsc
			;;
		inject:1)
			_vckmsctl_offer {commit,test}-error error-after-test {late,hold,release,early}-flip \
				slow-modeset import-error imported-fb-error bad-link dropout unreadable-edid \
				hotplug-burst silent-unplug no-hdcp clear
			;;
		inject:*)
			compopt -o nospace 2>/dev/null
			_vckmsctl_offer ${parameters[${words[1]}]:-}
			;;
		load:1 | screenshot:1 | compare:[12] | record:*) _vckmsctl_files ;;
		wait:*)
			compopt -o nospace 2>/dev/null
			_vckmsctl_offer {active,mode,bpc,colorspace,eotf,primaries,white_point}= \
				{vrr,max_luminance,min_luminance,max_cll,max_fall}= \
				{link,link_status,format,range,content_type,orientation,frl,dsc,timing,window}= pixel: \
				{steady,crc,plane}= picture={blank,changed} pipeline=active
			;;
		esac
		;;
	esac
}

complete -F _vckmsctl vckmsctl
