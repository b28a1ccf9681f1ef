# The man page takes each command's text from the program that was just built.
EXTRA_DIST += tools/manual/generate tools/manual/starata.1.in
if !CROSS_COMPILING
man1_MANS = starata.1
CLEANFILES += starata.1

starata.1: starata$(EXEEXT) tools/manual/generate tools/manual/starata.1.in
	$(AM_V_GEN)$(srcdir)/tools/manual/generate ./starata$(EXEEXT) >$@.part && mv $@.part $@
endif
