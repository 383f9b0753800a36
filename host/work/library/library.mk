# The shared library. The Makefile includes this.

# Raise it only if a program that was built against an earlier chaoswalk.h would break.
ABI := 1
# Under PREFIX.
LIBDIR ?= lib

ifeq ($(SYSTEM),Darwin)
LINKER_NAME := libchaoswalk.dylib
SONAME := libchaoswalk.$(ABI).dylib
SHARED = -dynamiclib -install_name "$(PREFIX)/$(LIBDIR)/$(SONAME)"
else ifeq ($(SYSTEM),Windows)
SONAME := chaoswalk.dll
SHARED = -shared $(BUILD)/chaoswalk.def -Wl,--out-implib,$(BUILD)/libchaoswalk.dll.a

# A DLL exports the functions in this list.
$(BUILD)/$(SONAME): | $(BUILD)/chaoswalk.def
$(BUILD)/chaoswalk.def: host/work/library/chaoswalk.h
	@mkdir -p $(@D)
	@(echo EXPORTS && sed -n '/^typedef/!s/^[a-z].*[ *]\(chaoswalk_[a-z_]*\)(.*/\1/p' $< | sort -u) > $@
else
LINKER_NAME := libchaoswalk.so
SONAME := libchaoswalk.so.$(ABI)
# It is never unloaded, since the threads of an abandoned job sleep in its code.
SHARED = -shared -Wl,-soname,$(SONAME) -Wl,-z,nodelete -Wl,--version-script,host/work/library/exports.map
endif

.PHONY: library library-path install-library
all test-programs library: $(BUILD)/$(SONAME)
install: install-library

$(BUILD)/$(SONAME): $(ENGINE)
	@echo "link $@"
	@$(LINK) $(SHARED) -o $@ $^ $(LDLIBS)

library-path:
	@echo $(abspath $(BUILD)/$(SONAME))

install-library: $(BUILD)/$(SONAME)
	sed -e 's|@LIBDIR@|$(PREFIX)/$(LIBDIR)|' -e 's|@PREFIX@|$(PREFIX)|' -e 's|@VERSION@|$(VERSION)|' \
		host/work/library/chaoswalk.pc.in > $(BUILD)/chaoswalk.pc
	$(call install_in,$(LIBDIR),644,$(BUILD)/$(SONAME))
	ln -sf $(SONAME) "$(DESTDIR)$(PREFIX)/$(LIBDIR)/$(LINKER_NAME)"
	$(call install_in,$(LIBDIR)/pkgconfig,644,$(BUILD)/chaoswalk.pc)
	$(call install_in,include,644,host/work/library/chaoswalk.h)
