# SPDX-License-Identifier: GPL-2.0
# Included by the top Makefile.

PREFIX ?= /usr/local

.PHONY: install uninstall deb

## make install           install the module (DKMS), the commands and a udev rule; PREFIX, DESTDIR
## make uninstall         remove all that 'make install' put in place
install uninstall:
	@PREFIX='$(PREFIX)' DESTDIR='$(DESTDIR)' KDIR='$(KDIR)' packaging/install $@

## make deb               build the packages vckms-dkms and vckms-tools, into build/
deb:
	@scripts/root --with packaging --with view -- packaging/build-deb
