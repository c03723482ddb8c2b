# SPDX-License-Identifier: GPL-2.0
# Turns sorted lines of "NAME MILLISECONDS" into the guest benchmark's report. The variable
# "path" names the path that the module chose, which is "portable" under emulation.

{
	if (!count[$1]++)
		names[++n_names] = $1
	sample[$1, count[$1]] = $2
}

function median(name,  n) {
	n = count[name]
	return (sample[name, int((n + 1) / 2)] + sample[name, int(n / 2) + 1]) / 2
}

function figure(name) {
	return sprintf("%9.2f ms (%.2f to %.2f, n=%d)", median(name), sample[name, 1],
		sample[name, count[name]], count[name])
}

function row(label, name) {
	printf "  %-30s %s\n", label, figure(name)
}

# A bound of 0 is none.
function ratio(label, value, least, most,  verdict) {
	if (least)
		verdict = "  at least " least ": " (value >= least ? "met" : "MISSED")
	if (most)
		verdict = "  at most " most ": " (value <= most ? "met" : "MISSED")
	printf "  %-30s %9.2f times%s\n", label, value, verdict
}

function scene(name, target) {
	row(name ", vckms", "vckms." name)
	if (count["vkms." name]) {
		row(name ", VKMS", "vkms." name)
		ratio(name ", VKMS / vckms", median("vkms." name) / median("vckms." name), target, 0)
	} else if (target) {
		printf "  %-30s not measured\n", name ", VKMS"
	}
}

function picture(name, content) {
	row(name ", " content, content "." name)
	ratio(name ", noise / " content, median("vckms." name) / median(content "." name),
		native ? 0 : 4, 0)
}

function size(width, height,  name, ns) {
	name = width "x" height
	ns = median("size." name) * 1e6 / (width * height)
	printf "  %-30s %s, %.2f ns a pixel\n", name, figure("size." name), ns
	if (!fastest || ns < fastest)
		fastest = ns
	if (ns > slowest)
		slowest = ns
}

END {
	native = path != "portable"
	print "Scenes at 1920x1080, commit to writeback fence: median (range, samples)"
	scene("desktop", native ? 30 : 4)
	scene("blend", 3)
	scene("video", 100)
	scene("managed", native ? 200 : 100)
	scene("hdr", 0)
	ratio("hdr / (video + managed)",
		median("vckms.hdr") / (median("vckms.video") + median("vckms.managed")), 0, 2)
	scene("film", 0)

	print "Mapping, filling and unmapping a dumb buffer of 1024x768"
	scene("used_buffer", 4)
	scene("new_buffer", 0)

	print "Flat content, commit to writeback fence"
	picture("managed", "rectangles")
	picture("managed", "windows")
	picture("film", "rectangles")
	picture("film", "windows")

	print "Code paths, likewise"
	for (i = 1; i <= n_names; i++)
		if (names[i] ~ /^path\./)
			row(substr(names[i], 6), names[i])

	print "Workers, hdr scene"
	row("one", "workers.1")
	row("two", "workers.2")
	ratio("one / two", median("workers.1") / median("workers.2"), 1.7, 0)

	print "Sizes, managed scene, composing time"
	size(640, 480)
	size(1920, 1080)
	size(7680, 4320)
	ratio("slowest / fastest pixel", slowest / fastest, 0, 1.5)

	print "Rotation, desktop scene"
	row("none", "rotation.0")
	row("90 degrees", "rotation.90")
	ratio("90 degrees / none", median("rotation.90") / median("rotation.0"), 0, 0)

	print "The CRC, desktop scene, composing time"
	row("writeback alone", "output.writeback")
	row("CRC alone", "output.crc")
	ratio("CRC / writeback", median("output.crc") / median("output.writeback"), 0, 0)

	print "Time in the ioctl, four planes with every operation on"
	row("TEST_ONLY, every LUT new", "commit.test_only")
	row("flip, colour state unchanged", "commit.flip")
	row("commit, every LUT new", "commit.every_lut")

	print "TEST_ONLY of new buffers on two planes"
	printf "  %-30s %9.1f us\n", "without the log", 1000 * median("log.off")
	printf "  %-30s %9.1f us\n", "with the log", 1000 * median("log.on")
	ratio("with / without", median("log.on") / median("log.off"), 0, 1.1)
}
