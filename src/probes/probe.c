// SPDX-License-Identifier: GPL-2.0
/* Compiles only if the kernel has what a probe in Kbuild.inc asks for. It is never linked. */

#include PROBE_HEADER

#if defined(PROBE_MEMBER)
char probe[sizeof(((struct PROBE_STRUCT *)0)->PROBE_MEMBER)];
#elif defined(PROBE_STRUCT)
char probe[sizeof(struct PROBE_STRUCT)];
#else
typeof(PROBE_FUNCTION) *probe;
#endif
