// SPDX-License-Identifier: GPL-2.0
/* Commands of vckmsctl that run at once, or are stopped or killed halfway. */
#include <signal.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "kms.h"

#define DEVICE		KMS_CONFIGFS "/turns"
#define CREATE		"create turns amdgpu-dcn3 --dock 20"
#define DESCRIPTION	"/tmp/vckms-turns.yaml"

#define await(condition) do {								\
	for (int ms_ = 0; !(condition); ms_++, usleep(1000))				\
		check(ms_ < KMS_HANG_MS, "this never came true: %s", #condition);	\
} while (0)

static bool exists(const char *path)
{
	return !access(path, F_OK);
}

static void remove_device(void)
{
	if (exists(DEVICE))
		kms_ctl(0, "remove turns");
}

/* Forks a child that ends with the test, and leads a process group as a shell's job does. */
static pid_t start_job(void)
{
	pid_t pid = fork();

	check(pid >= 0, "fork: %m");
	setpgid(pid, pid);
	if (!pid)
		prctl(PR_SET_PDEATHSIG, SIGKILL);
	return pid;
}

static pid_t start_command(const char *arguments, int input, int output)
{
	pid_t pid = start_job();
	char *line;

	if (pid)
		return pid;
	dup2(input, STDIN_FILENO);
	dup2(output, STDOUT_FILENO);
	if (asprintf(&line, "exec vckmsctl %s", arguments) > 0)
		execl("/bin/sh", "sh", "-c", line, NULL);
	_exit(127);
}

static void end_job(pid_t pid)
{
	kill(-pid, SIGKILL);
	waitpid(pid, NULL, 0);
}

/* Writes to a monitor without taking turns, as a script may. One write in three is refused. */
static pid_t disturb(const char *monitor)
{
	pid_t pid = start_job();

	while (!pid) {
		kms_try_write("2", DEVICE "/%s/status", monitor);
		kms_try_write("none", DEVICE "/%s/edid", monitor);
		kms_try_write("9", DEVICE "/%s/status", monitor);
		kms_try_write("1", DEVICE "/%s/status", monitor);
		kms_try_write("sdr", DEVICE "/%s/edid_data", monitor);
		kms_try_write("no EDID", DEVICE "/%s/edid_data", monitor);
	}
	return pid;
}

static void each_command_gets_its_own_verdict(void)
{
	pid_t other;

	remove_device();
	kms_ctl(0, "create turns komeda-d71");
	other = disturb("monitor1");
	for (int i = 0; i < 8; i++) {
		kms_ctl(1, "-d turns -m monitor0 edid - <<END\nno EDID\nEND");
		kms_ctl(0, "-d turns -m monitor0 link auto");
		kms_ctl(0, "-d turns -m monitor0 modes none");
	}
	end_job(other);
	remove_device();
}

static void a_device_can_be_read_while_a_monitor_changes(void)
{
	pid_t other;

	remove_device();
	kms_ctl(0, "create turns full --dock 2");
	other = disturb("connectors/port2");
	for (int i = 0; i < 200; i++) {
		char *text = kms_try_read(NULL, DEVICE "/hardware");
		size_t size;

		check(text, "hardware: %m");
		kms_says(text, "[connectors port2]\n");
		free(text);
		text = kms_try_read(&size, DEVICE "/connectors/port2/edid_data");
		check(text, "edid_data: %m");
		check(!size || (size % 128 == 0 && text[1] == (char)0xff), "%zu bytes are no EDID", size);
		free(text);
	}
	kms_ctl(0, "-d turns unplug");
	kms_says(kms_try_read(NULL, DEVICE "/connectors/dock/status"), "1");
	end_job(other);
	remove_device();
}

/* Starts a command, and signals its job once @path has come or gone. */
static pid_t signal_halfway(const char *arguments, const char *path, int number)
{
	bool existed = exists(path);
	pid_t pid = start_command(arguments, STDIN_FILENO, open("/dev/null", O_WRONLY));

	test_context("%s, %s", arguments, strsignal(number));
	await(exists(path) != existed);
	kill(-pid, number);
	return pid;
}

/* The next command must neither see half of the change, nor wait for the one that was stopped. */
static void a_change_that_has_begun_is_finished(void)
{
	static const int signals[] = { SIGTERM, SIGKILL, SIGSTOP };
	const char *large, *small;
	pid_t pid;

	remove_device();
	kms_ctl(0, "create turns amdgpu-dcn2");
	small = kms_ctl(0, "-d turns describe | tee " DESCRIPTION);
	remove_device();
	kms_ctl(0, CREATE);
	large = kms_ctl(0, "-d turns describe");

	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		pid = signal_halfway("-d turns load " DESCRIPTION, DEVICE "/connectors/dock", signals[i]);
		check(!strcmp(kms_ctl(0, "-d turns describe"), small), "the load is not whole");
		end_job(pid);

		pid = signal_halfway("remove turns", DEVICE "/connectors/monitor0", signals[i]);
		check(!strstr(kms_ctl(0, "list"), "turns") && !exists(DEVICE), "the device stays");
		end_job(pid);

		pid = signal_halfway(CREATE, DEVICE, signals[i]);
		check(!strcmp(kms_ctl(0, "-d turns describe"), large), "the device is not whole");
		kms_says(kms_try_read(NULL, DEVICE "/enabled"), "1");
		end_job(pid);
	}
	unlink(DESCRIPTION);
	remove_device();
}

static bool someone_waits_for_a_lock(void)
{
	char *locks = kms_try_read(NULL, "/proc/locks");
	bool found = locks && strstr(locks, "-> FLOCK");

	free(locks);
	return found;
}

static void a_command_that_is_killed_before_its_turn_changes_nothing(void)
{
	static const int signals[] = { SIGINT, SIGKILL };
	int lock, status;

	remove_device();
	kms_ctl(0, "create turns");
	lock = open(DEVICE, O_RDONLY | O_CLOEXEC);
	check(!flock(lock, LOCK_EX), "flock: %m");
	signal(SIGINT, SIG_DFL);

	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		pid_t pid = start_command("-d turns unplug", STDIN_FILENO, STDOUT_FILENO);

		await(someone_waits_for_a_lock());
		kms_ctl(0, "plug");
		kill(pid, signals[i]);
		check(waitpid(pid, &status, 0) == pid && WTERMSIG(status) == signals[i], "%#x", status);
		await(!someone_waits_for_a_lock());
	}
	close(lock);
	check(!strstr(kms_ctl(0, "-d turns describe"), "disconnected"), "the monitor is unplugged");
	remove_device();
}

static int bytes_in(int pipe)
{
	int count;

	check(!ioctl(pipe, FIONREAD, &count), "FIONREAD: %m");
	return count;
}

static void slow_input_and_output_block_no_other_command(void)
{
	static const char *const readers[] = { "-d turns edid -", "-d turns load -", "create late --from -" };
	int ends[2];
	pid_t pid;

	remove_device();
	kms_ctl(0, "create turns amdgpu-dcn3");
	check(!pipe2(ends, O_CLOEXEC) && fcntl(ends[1], F_SETPIPE_SZ, 1) > 0, "pipe: %m");
	for (size_t i = 0; i < ARRAY_SIZE(readers); i++) {
		check(write(ends[1], "#", 1) == 1, "write: %m");
		pid = start_command(readers[i], ends[0], STDOUT_FILENO);
		await(!bytes_in(ends[0]));
		kms_ctl(0, "-d turns plug");
		end_job(pid);
	}

	pid = start_command("-d turns describe", STDIN_FILENO, ends[1]);
	await(bytes_in(ends[0]));
	remove_device();
	end_job(pid);
}

int main(int argc, char **argv)
{
	static const struct test tests[] = {
		TEST(each_command_gets_its_own_verdict),
		TEST(a_device_can_be_read_while_a_monitor_changes),
		TEST(a_change_that_has_begun_is_finished),
		TEST(a_command_that_is_killed_before_its_turn_changes_nothing),
		TEST(slow_input_and_output_block_no_other_command),
	};

	return test_main(argc, argv, tests, ARRAY_SIZE(tests));
}
