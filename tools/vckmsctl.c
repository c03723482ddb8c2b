// SPDX-License-Identifier: GPL-2.0
/* This file parses the command line, and runs the command that it names. */
#include <err.h>
#include <getopt.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "debug/debug.h"
#include "device/device.h"
#include "vckmsctl.h"

static const char help[] =
	"usage: vckmsctl [OPTION]... COMMAND [ARGUMENT]...\n"
	"Controls the virtual displays of the vckms driver.\n"
	"\n"
	"  list                    show the devices and their monitors\n"
	"  profiles                show the profiles\n"
	"  create NAME [PROFILE]   add a device (profile: full) and print its node\n"
	"  describe                print a device's hardware as a description file\n"
	"  load FILE               replace a device's hardware, from what --from takes\n"
	"  remove NAME             remove a device\n"
	"  plug, unplug            connect or disconnect a monitor or a dock\n"
	"  edid NAME|FILE          set the EDID: hdr, sdr, vrr, tv, none, or a raw or hex FILE; - is stdin\n"
	"  mode WxH[@HZ]...        set the modes of a built-in EDID, the preferred one first\n"
	"  modes none|FILE         give a monitor a list of modes in place of its EDID's\n"
	"  link NAME               set a monitor's link: auto, none, hdmi-2.0, dp-hbr2x4 and others\n"
	"  inject [FAILURE [KEY=VALUE]...]\n"
	"                          arm a failure, or list those that are armed. A device takes\n"
	"                          commit-error, test-error, error-after-test, late-flip, hold-flip,\n"
	"                          release-flip, early-flip, slow-modeset, import-error and\n"
	"                          imported-fb-error; a monitor bad-link, dropout, unreadable-edid,\n"
	"                          hotplug-burst, silent-unplug and no-hdcp; and both take clear\n"
	"\n"
	"  why                     explain the last real failure, or else the last refused test\n"
	"  log                     list recent requests, and what each changed\n"
	"  show                    show the CRTCs, planes and pipelines, and likely mistakes\n"
	"  pixel X Y [X Y]...      print the output at pixels of one frame, in 16 bits\n"
	"  measure X Y [COLOUR]... print the monitor's light there, and its difference from a\n"
	"                          COLOUR such as #rrggbb, 203nits or 43nits@0.64,0.33\n"
	"  crc                     print the CRC of the next frame\n"
	"  trace X Y               follow a pixel from its buffers to the output\n"
	"  screenshot FILE         save the frame on screen as a 16-bit PNG or .ppm; - is stdout\n"
	"  record FILE [-- CMD]    save every frame as Matroska, while CMD runs or until Ctrl-C\n"
	"  wait KEY=VALUE...       wait for a signal (eotf=pq), pixel:X,Y=COLOUR, steady=SECONDS,\n"
	"                          picture=changed, plane=NV12, pipeline=active or crc=HEX\n"
	"  compare FILE [ACTUAL]   check the screen, or the picture ACTUAL, against a PNG or a PPM\n"
	"  reset                   return the colour state to its defaults\n"
	"  frames, input           the two ends of vckms-view, which shows a monitor in a VNC viewer\n"
	"\n"
	"  -d, --device NAME       the device (default: the default device, or the only one)\n"
	"  -s, --strict[=0|1]      for create: with 0, no rule of the card refuses a request\n"
	"  -m, --monitor NAME      its monitor, by either name, such as monitor0 or DP-1\n"
	"  -c, --crtc INDEX        its CRTC (default: the first that is on; for show, all)\n"
	"      --identity card     for create: answer with the name of the card's real driver\n"
	"      --dock PORTS        for create: add a dock with this many ports\n"
	"      --panel ORIENTATION for create: mount the first monitor normal, upside-down,\n"
	"                          left-side-up or right-side-up\n"
	"      --from FILE         for create and describe: a description, the output of\n"
	"                          drm_info or modetest, or a card's node; - is stdin\n"
	"      --card CARD         for cloning: the card of a dump, by node or driver\n"
	"      --pipelines PROFILE for cloning: add that profile's colour pipelines\n"
	"  -j, --json              report in JSON\n"
	"      --test-only         for why: explain the last refused TEST_ONLY commit\n"
	"  -f, --follow            for log: go on with new requests\n"
	"      --mark TEXT         for log: add a mark to the log, and list nothing\n"
	"      --since TEXT        for log: start after the last mark with this text\n"
	"      --only KIND,...     for log: commits, modesets, refusals, injected, tests, probes, marks\n"
	"      --process NAME|PID  for log: only the requests of this process, and marks\n"
	"  -t, --timeout SECONDS   for wait (default: 60), compare (default: 0) and record\n"
	"      --tolerance STEPS   for wait and compare: how far a channel may be off\n"
	"      --delta-e MAX       for wait, compare and measure: how far light may be off, in ΔE ITP\n"
	"      --white NITS        for those three: the cd/m² of SDR's white (default: 203)\n"
	"      --outliers PERCENT  for compare: the share of the pixels that may be further off\n"
	"      --region WxH+X+Y    for compare: check only this part; for measure: its mean light\n"
	"      --diff FILE         for compare: save a picture of the differences\n"
	"      --frames COUNT      for record: stop after this many\n"
	"      --sdr               for screenshot: convert to 8-bit sRGB, for any viewer\n"
	"      --received          for screenshot: show what the monitor receives over its link;\n"
	"                          for compare: use the monitor's light, as measure does\n"
	"      --any-seat          for input: let it reach this machine's desktop and console too\n"
	"      --exchange FILE     for frames: put each answer into this file\n"
	"  -h, --help              show this text\n";

struct options options;

static const struct command {
	const char *name;
	void (*run)(char **arguments);
	int least, most;	/* These bound the number of arguments. */
	const char *options;	/* Each option that it takes is followed by a space. */
} commands[] = {
	{ "list", run_list, 0, 0, "json " },
	{ "profiles", run_profiles, 0, 0, "json " },
	{ "create", run_create, 1, 2, "strict identity dock panel from card pipelines " },
	{ "describe", run_describe, 0, 0, "device from card pipelines " },
	{ "load", run_load, 1, 1, "device card pipelines " },
	{ "remove", run_remove, 1, 1, "" },
	{ "plug", run_plug, 0, 0, "device monitor " },
	{ "unplug", run_unplug, 0, 0, "device monitor " },
	{ "edid", run_edid, 1, 1, "device monitor " },
	{ "mode", run_mode, 1, INT_MAX, "device monitor " },
	{ "modes", run_modes, 1, 1, "device monitor " },
	{ "link", run_link, 1, 1, "device monitor " },
	{ "inject", run_inject, 0, INT_MAX, "device monitor json " },
	{ "why", run_why, 0, 0, "device json test-only " },
	{ "log", run_log, 0, 0, "device json follow mark since only process " },
	{ "show", run_show, 0, 0, "device monitor crtc json " },
	{ "pixel", run_pixel, 2, INT_MAX, "device monitor crtc json " },
	{ "measure", run_measure, 0, INT_MAX, "device monitor crtc json region delta-e white " },
	{ "crc", run_crc, 0, 0, "device monitor crtc json " },
	{ "trace", run_trace, 2, 2, "device monitor crtc json " },
	{ "screenshot", run_screenshot, 1, 1, "device monitor crtc sdr received " },
	{ "record", run_record, 1, INT_MAX, "device monitor crtc timeout frames " },
	{ "wait", run_wait, 1, INT_MAX, "device monitor crtc json timeout tolerance delta-e white " },
	{ "compare", run_compare, 1, 2,
	  "device monitor crtc json timeout tolerance delta-e white outliers region diff received " },
	{ "reset", run_reset, 0, 0, "device " },
	{ "frames", run_frames, 0, 0, "device monitor exchange " },
	{ "input", run_input, 0, 0, "monitor any-seat " },
};

static const char *asks_for_help;

static const struct option_spec {
	const char *name;
	char letter;		/* This is 0 if there is no short form. */
	int has_value;
	const char **text;
} option_specs[] = {
	{ "device", 'd', required_argument, &options.device },
	{ "monitor", 'm', required_argument, &options.monitor },
	{ "crtc", 'c', required_argument, &options.crtc },
	{ "strict", 's', optional_argument, &options.strict },
	{ "identity", 0, required_argument, &options.identity },
	{ "dock", 0, required_argument, &options.dock },
	{ "panel", 0, required_argument, &options.panel },
	{ "from", 0, required_argument, &options.from },
	{ "card", 0, required_argument, &options.card },
	{ "pipelines", 0, required_argument, &options.pipelines },
	{ "json", 'j', no_argument, &options.json },
	{ "follow", 'f', no_argument, &options.follow },
	{ "mark", 0, required_argument, &options.mark },
	{ "since", 0, required_argument, &options.since },
	{ "only", 0, required_argument, &options.only },
	{ "process", 0, required_argument, &options.process },
	{ "timeout", 't', required_argument, &options.timeout },
	{ "tolerance", 0, required_argument, &options.tolerance },
	{ "delta-e", 0, required_argument, &options.delta_e },
	{ "white", 0, required_argument, &options.white },
	{ "outliers", 0, required_argument, &options.outliers },
	{ "region", 0, required_argument, &options.region },
	{ "diff", 0, required_argument, &options.diff },
	{ "frames", 0, required_argument, &options.frames },
	{ "sdr", 0, no_argument, &options.sdr },
	{ "received", 0, no_argument, &options.received },
	{ "test-only", 0, no_argument, &options.test_only },
	{ "any-seat", 0, no_argument, &options.any_seat },
	{ "exchange", 0, required_argument, &options.exchange },
	{ "help", 'h', no_argument, &asks_for_help },
};

/* The commands of device/ take their own turns, and those that may run for long take none. */
static void await_turn(void (*command)(char **))
{
	if (command == run_why || (command == run_log && !options.follow))
		take_turn(TURN_TO_GLANCE);
	else if (command == run_show || command == run_pixel || command == run_trace ||
		 command == run_measure || command == run_reset)
		take_turn(TURN_TO_READ);
}

static void run(int count, char **words)
{
	const struct command *command = commands;

	if (!count)
		errx(EXIT_USAGE, "no command; see --help");
	while (strcmp(command->name, words[0]))
		if (++command == commands + ARRAY_SIZE(commands))
			errx(EXIT_USAGE, "unknown command '%s'; see --help", words[0]);

	if (count - 1 < command->least || count - 1 > command->most)
		errx(EXIT_USAGE, "too %s arguments for %s; see --help",
		     count - 1 < command->least ? "few" : "many", command->name);
	for (size_t i = 0; i < ARRAY_SIZE(option_specs); i++)
		if (*option_specs[i].text && !strstr(command->options, format("%s ", option_specs[i].name)))
			errx(EXIT_USAGE, "%s does not take --%s; see --help", command->name,
			     option_specs[i].name);
	if ((options.card || options.pipelines) && !options.from && command->run != run_load)
		errx(EXIT_USAGE, "--%s needs --from; see --help", options.card ? "card" : "pipelines");
	if (options.monitor && options.crtc)
		errx(EXIT_USAGE, "give either --monitor or --crtc");
	await_turn(command->run);
	command->run(words + 1);
}

static void parse_options(int argc, char **argv)
{
	struct option names[ARRAY_SIZE(option_specs) + 1] = {};
	const char *letters = "";
	int found;

	for (size_t i = 0; i < ARRAY_SIZE(option_specs); i++) {
		const struct option_spec *spec = &option_specs[i];

		names[i] = (struct option) {
			spec->name, spec->has_value, NULL, spec->letter ?: UCHAR_MAX + 1 + i,
		};
		if (spec->letter)
			letters = format("%s%c%s", letters, spec->letter,
					 spec->has_value == required_argument ? ":" : "");
	}

	while (!asks_for_help && (found = getopt_long(argc, argv, letters, names, NULL)) != -1) {
		size_t i = 0;

		while (names[i].val != found)
			if (++i == ARRAY_SIZE(option_specs))
				errx(EXIT_USAGE, "see --help");
		/* A check that names two screens must not pass for having looked at one. */
		if ((found == 'd' || found == 'm' || found == 'c') && *option_specs[i].text &&
		    strcmp(*option_specs[i].text, optarg))
			errx(EXIT_USAGE, "a command takes only one --%s", option_specs[i].name);
		*option_specs[i].text = optarg ?: "";
	}
	if (options.strict && !*options.strict)
		options.strict = "1";
	if (options.strict && strcmp(options.strict, "0") && strcmp(options.strict, "1"))
		errx(EXIT_USAGE, "--strict takes 0 or 1, not '%s'", options.strict);
	if (options.crtc && (!*options.crtc || options.crtc[strspn(options.crtc, "0123456789")]))
		errx(EXIT_USAGE, "--crtc takes an index, not '%s'", options.crtc);
}

int main(int argc, char **argv)
{
	parse_options(argc, argv);
	if (asks_for_help)
		fputs(help, stdout);
	else
		run(argc - optind, argv + optind);
	close_output(stdout, "standard output");
	return EXIT_SUCCESS;
}
