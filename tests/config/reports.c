// SPDX-License-Identifier: GPL-2.0
/* What vckmsctl says of links, docks and injected failures, given a mock of debugfs. */
#include <sys/wait.h>
#include <unistd.h>

#include "common.h"
#include "../../tools/debug/debug.h"
#include "device/device.h"

struct options options;

/* What each file of debugfs holds. */
static const char *contents;
static char output[4096];

/* The tool leaves its memory to the exit. */
int __lsan_is_turned_off(void)
{
	return 1;
}

const char *device_name(const char *name)
{
	return "mock";
}

const char *__wrap_device_file(const char *name)
{
	FILE *file = tmpfile();

	check(file && fputs(strcmp(name, "why") ? "" : "now number=4\n", file) >= 0 &&
	      fputs(contents, file) >= 0 && !fflush(file), "%m");
	return format("/proc/self/fd/%d", fileno(file));
}

char *__wrap_crtc_file(const char *name)
{
	return format("%s", __wrap_device_file(name));
}

/* The mock has one screen, without a name. tests/kms/wait.c tests the choice among several. */
int choose_crtc(void)
{
	return 0;
}

json_object *read_signal(void)
{
	return read_keys(__wrap_crtc_file("signal"));
}

char *chosen_connector(void)
{
	return NULL;
}

const char *monitor_of_connector(const char *device, const char *connector)
{
	return NULL;
}

char *crtc_file_at(unsigned int index, const char *name)
{
	return NULL;
}

const struct di_info *edid_of_connector(const char *drm_name)
{
	return NULL;
}

const char *screen_is_off(void)
{
	return "off";
}

const char *name_screen(json_object *report)
{
	return "mock";
}

/* Returns the exit status of a command, and leaves both of its streams in @output. */
static int run(void (*command)(char **), char *argument)
{
	FILE *file = tmpfile();
	int status;

	fflush(stdout);
	if (!fork()) {
		dup2(fileno(file), STDOUT_FILENO);
		dup2(fileno(file), STDERR_FILENO);
		command((char *[]){ argument, NULL });
		_exit(fflush(stdout));
	}
	check(wait(&status) > 0 && WIFEXITED(status), "it crashed");
	rewind(file);
	output[fread(output, 1, sizeof(output) - 1, file)] = '\0';
	return WEXITSTATUS(status);
}

static void check_says(const char *part, bool wanted)
{
	check(!!strstr(output, part) == wanted, "\"%s\" is %s:\n%s", part,
	      wanted ? "missing" : "there", output);
}

#define CRTC(keys)	"crtc id=1 index=0 mode=\"64x64@60\" bpc=10 colorspace=\"Default\" eotf=\"none\" " keys "\n"
#define CONNECTOR(keys)	"connector id=2 name=\"DP-2\" status=\"connected\" CRTC_ID=1 " keys "\n"

static void show_a_link(void)
{
	contents = CRTC("ACTIVE=1") CONNECTOR("max_bpc=10 link-status=\"Good\" Broadcast_RGB=\"Automatic\"");
	run(run_show, NULL);
	check_says("eotf none\n  Connector 2 (DP-2): connected\n", true);
	check_says("max bpc", false);
	check_says("Warning", false);

	contents = CRTC("ACTIVE=1 link=\"hdmi-2.0\" format=\"ycbcr420\" range=\"limited\" content_type=\"Game\" orientation=\"upside-down\"")
		   CONNECTOR("max_bpc=12 link-status=\"Bad\"");
	run(run_show, NULL);
	check_says(", link hdmi-2.0, ycbcr420, limited range, content type Game, panel upside-down\n", true);
	check_says("10 bpc, although \"max bpc\" is 12", true);
	check_says("Warning: Connector 2 (DP-2): its link-status is Bad", true);
}

static void show_a_port(void)
{
	contents = CRTC("ACTIVE=1") CONNECTOR("path=\"mst:7-1\" slots=14");
	run(run_show, NULL);
	check_says("connected, port mst:7-1, 14 time slots\n", true);
	check_says("Warning", false);

	contents = CRTC("ACTIVE=1") CONNECTOR("gone=1");
	run(run_show, NULL);
	check_says("Warning: Connector 2 (DP-2): it is a port of a dock that has been unplugged, but CRTC 1", true);
	contents = CRTC("ACTIVE=0") CONNECTOR("gone=1");
	run(run_show, NULL);
	check_says("Warning", false);
}

static void show_an_inert_property(void)
{
	options.json = "";
	contents = CRTC("ACTIVE=1") " inert property=\"VENDOR_GAIN\" default=0 value=7\n";
	run(run_show, NULL);
	check_says("\"warnings\":[{\"kind\":\"inert-property\",\"object\":1,", true);
	contents = CRTC("ACTIVE=1") " inert property=\"VENDOR_GAIN\" default=1 value=0\n";
	run(run_show, NULL);
	check_says("\"warnings\":[]", true);
}

#define REQUEST(number, keys) "request number=" #number " process=\"p\" pid=5 " keys "\n"

static void injected_failures_are_marked(void)
{
	contents = REQUEST(1, "ioctl=\"ATOMIC\" errno=22 error=\"EINVAL\" cause=\"Real.\"")
		   REQUEST(2, "ioctl=\"ATOMIC\" errno=0 injected=1 cause=\"Late.\"")
		   REQUEST(3, "ioctl=\"kernel\" errno=0 injected=1 cause=\"Bad link.\"")
		   REQUEST(4, "ioctl=\"ATOMIC\" errno=16 error=\"EBUSY\" injected=1 cause=\"Busy.\"");
	run(run_log, NULL);
	check_says("ATOMIC: EINVAL\n", true);
	check_says("ATOMIC: delayed (injected)\n               Late.\n", true);
	check_says("kernel: event (injected)\n               Bad link.\n", true);
	run(run_why, NULL);
	check_says("ATOMIC: EBUSY (injected), ", true);
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(show_a_link), TEST(show_a_port), TEST(show_an_inert_property),
		TEST(injected_failures_are_marked),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
