# make, make test, make install. docs/development.md describes the other targets.

PREFIX ?= /usr/local
BUILD ?= build
CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
SYSTEM ?= $(shell uname -s)
PYTHON ?= /usr/bin/python3
# Tests mostly wait for one core to compile a kernel. Those of a file share kernels, and a worker.
PYTEST_OPTIONS ?= --numprocesses=auto --maxprocesses=4 --dist=loadfile
# Where `make test-drivers` keeps the OpenCL drivers that it fetches.
DRIVERS ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/chaoswalk-testing/drivers
VERSION := $(shell sed -n 's/.*VERSION "\(.*\)"/\1/p' host/base/version.h)

LIBRARIES := libtiff-4 libdeflate libisal yaml-0.1 libpng lcms2 expat libarchive jansson

# host/system has the code that differs between systems.
ifeq ($(SYSTEM),Darwin)
SYSTEM_FLAGS := -D_DARWIN_C_SOURCE -Ihost/system/macos -include host/system/macos/gnu.h
SYSTEM_LIBS := -framework OpenCL -liconv
SYSTEM_FOLDERS := posix macos
else ifeq ($(SYSTEM),Windows)
SYSTEM_FLAGS := -D_GNU_SOURCE -D_WIN32_WINNT=0x0A00 -include host/system/windows/gnu.h -march=x86-64-v2
# The program starts without OpenCL.dll, and loads it at the first call.
SYSTEM_LIBS := -lmusl-math -lOpenCL-delayed -static -Wl,--stack,8388608
SYSTEM_FOLDERS := windows
EXE := .exe
else
LIBRARIES += OpenCL
SYSTEM_FLAGS := -D_GNU_SOURCE
SYSTEM_FOLDERS := posix linux
endif

# CARRIED is a folder from scripts/build-libraries.sh, whose libraries are linked in place of the system's.
ifdef CARRIED
LIBRARY_FLAGS := -I$(CARRIED)/include -DLIBARCHIVE_STATIC -DXML_STATIC -DYAML_DECLARE_STATIC
LIBRARY_LIBS := -L$(CARRIED)/lib -ltiff -lpng -larchive -lz -ldeflate -lisal -lyaml -llcms2 -lexpat -ljansson \
	$(if $(filter OpenCL,$(LIBRARIES)),-lOpenCL) -Wl,--exclude-libs,ALL
else
LIBRARY_FLAGS := $(shell $(PKG_CONFIG) --cflags $(LIBRARIES))
LIBRARY_LIBS := $(shell $(PKG_CONFIG) --libs $(LIBRARIES))
endif

# A contracted multiply-add rounds once where the source rounds twice, and would change the counts.
LANGUAGE := -std=c11 -ffp-contract=off -pthread $(SYSTEM_FLAGS) -DCL_TARGET_OPENCL_VERSION=120 \
	-Ihost -I. $(patsubst -I%,-isystem %,$(LIBRARY_FLAGS))
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wno-missing-field-initializers
# The program and the library are linked from the same objects. Only chaoswalk.h exports names.
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) -fPIC -fvisibility=hidden $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -pthread
PYTEST = CHAOSWALK_BUILD=$(abspath $(BUILD)) $(PYTHON) -m pytest -q -p no:cacheprovider
LDLIBS += $(LIBRARY_LIBS) $(SYSTEM_LIBS) -lm

SOURCES := $(sort $(shell find host -name '*.c' ! -path 'host/system/*/*') \
	$(wildcard $(SYSTEM_FOLDERS:%=host/system/%/*.c)))
# What only the program may do, since the library is a guest in its process.
PROGRAM_ONLY := $(wildcard host/work/cli/*.c \
	$(foreach name,program signals wildcards,$(SYSTEM_FOLDERS:%=host/system/%/$(name).c)))
ENGINE := $(patsubst %.c,$(BUILD)/%.o,$(filter-out $(PROGRAM_ONLY),$(SOURCES))) \
	$(BUILD)/embedded/kernels.o $(BUILD)/embedded/scenes.o $(BUILD)/embedded/suite.o
KERNEL_FILES := $(sort $(wildcard kernels/*.h kernels/*.cl kernels/*/*.cl kernels/*/*/*.cl))
COMMANDS := $(PROGRAM_ONLY:%.c=$(BUILD)/%.o)
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
FUZZERS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/fuzz/fuzz_*.c))

.PHONY: all test test-drivers test-programs fuzzers install dist deb clean flags libraries sources
.DELETE_ON_ERROR:
.SECONDARY:

all: $(BUILD)/chaoswalk$(EXE)

$(BUILD)/chaoswalk$(EXE): $(COMMANDS) $(ENGINE)
	@echo "link $@"
	@$(LINK) -o $@ $^ $(LDLIBS)

$(BUILD)/%.o: %.c Makefile
	@mkdir -p $(@D)
	@echo "compile $<"
	@$(COMPILE) -MMD -MP -c -o $@ $<

# Their loops are many times as fast in vectors.
VECTORISED := model/theory/flow model/expr/single engine/reference/% engine/samplers/sketch \
	engine/samplers/guided_leaves/% engine/samplers/population/% picture/tone/% picture/formats/%
$(VECTORISED:%=$(BUILD)/host/%.o): COMPILE += -O3 -fno-trapping-math

$(BUILD)/embedded/%.o: $(BUILD)/embedded/%.c Makefile
	@$(COMPILE) -c -o $@ $<

# Each folder is a prerequisite too, so that a deleted file is noticed.
$(BUILD)/embedded/kernels.c: $(KERNEL_FILES) $(sort $(dir $(KERNEL_FILES)))
	@mkdir -p $(@D)
	@sh scripts/embed.sh EMBEDDED_KERNELS $(KERNEL_FILES) > $@

$(BUILD)/embedded/scenes.c: $(sort $(wildcard configs/*.yaml)) configs
	@mkdir -p $(@D)
	@sh scripts/embed.sh EMBEDDED_SCENES $(filter %.yaml,$^) > $@

$(BUILD)/embedded/suite.c: $(sort $(wildcard bench/suite/*.yaml)) bench/suite
	@mkdir -p $(@D)
	@sh scripts/embed.sh EMBEDDED_SUITE $(filter %.yaml,$^) > $@

$(BUILD)/tests/unit/test_%: $(BUILD)/tests/unit/test_%.o $(BUILD)/tests/unit/support.o $(ENGINE)
	@echo "link $@"
	@$(LINK) -o $@ $^ $(LDLIBS) -lcmocka

$(BUILD)/tests/%.so: tests/%.c
	@mkdir -p $(@D)
	$(CC) $(LANGUAGE) $(WARNINGS) $(filter-out -fsanitize% -fno-sanitize%,$(CFLAGS)) -shared -fPIC -o $@ $< -ldl

$(BUILD)/tests/fuzz/fuzz_%: $(BUILD)/tests/fuzz/fuzz_%.o $(BUILD)/tests/fuzz/input.o $(ENGINE)
	@echo "link $@"
	@$(LINK) -fsanitize=fuzzer -o $@ $^ $(LDLIBS)

$(BUILD)/bench/plain_loop: $(BUILD)/bench/plain_loop.o
	@echo "link $@"
	@$(LINK) -o $@ $^ -lm

$(BUILD)/bench/kernel_source $(BUILD)/tests/variation_values: %: %.o $(ENGINE)
	@echo "link $@"
	@$(LINK) -o $@ $^ $(LDLIBS)

fuzzers: $(FUZZERS)

test-programs: $(BUILD)/chaoswalk $(UNIT_TESTS) $(BUILD)/tests/faults.so $(BUILD)/tests/observer.so \
	$(BUILD)/tests/pretended_gpu.so $(BUILD)/bench/kernel_source $(BUILD)/tests/variation_values

test: test-programs
	$(PYTEST) tests $(PYTEST_OPTIONS)

# These tests share no kernels, so any worker may take any of them.
test-drivers: PYTEST_OPTIONS = --numprocesses=auto --maxprocesses=4
test-drivers: $(BUILD)/chaoswalk $(BUILD)/tests/observer.so
	PYTHON=$(PYTHON) bash scripts/fetch-drivers.sh "$(DRIVERS)"
	$(PYTEST) tests/test_drivers.py --drivers="$(DRIVERS)" $(PYTEST_OPTIONS)

# $(call install_in,FOLDER,MODE,FILES). The install of macOS cannot make the folder as it copies.
install_in = (umask 022 && mkdir -p "$(DESTDIR)$(PREFIX)/$1") && install -m $2 $3 "$(DESTDIR)$(PREFIX)/$1"

install: $(BUILD)/chaoswalk
	$(BUILD)/chaoswalk help --man > $(BUILD)/chaoswalk.1
	@mkdir -p $(BUILD)/completion
	$(BUILD)/chaoswalk help --completion > $(BUILD)/completion/chaoswalk
	$(call install_in,bin,755,$(BUILD)/chaoswalk)
	$(call install_in,share/man/man1,644,$(BUILD)/chaoswalk.1)
	$(call install_in,share/bash-completion/completions,644,$(BUILD)/completion/chaoswalk)
	$(call install_in,share/chaoswalk,644,docs/scene.schema.json)
	$(call install_in,share/chaoswalk/scenes,644,configs/*.yaml)
	$(call install_in,share/doc/chaoswalk,644,README.md LICENSE)
	$(call install_in,share/doc/chaoswalk/docs,644,docs/*.md)
	$(call install_in,share/doc/chaoswalk/docs/pictures,644,docs/pictures/*.*)
	$(call install_in,share/doc/chaoswalk/docs/pictures/tutorial,644,docs/pictures/tutorial/*)

include host/work/library/library.mk
include scripts/downloads.mk

dist:
	@mkdir -p $(BUILD)
	git archive --prefix=chaoswalk-$(VERSION)/ -o $(BUILD)/chaoswalk-$(VERSION).tar.gz HEAD

deb: all
	sh scripts/make-deb.sh $(BUILD) $(VERSION) $(ABI)

libraries:
	@echo $(LIBRARIES)

sources:
	@printf '%s\n' $(SOURCES)

flags:
	@echo $(LANGUAGE) $(WARNINGS)

clean:
	rm -rf $(BUILD)

-include $(SOURCES:%.c=$(BUILD)/%.d) $(wildcard $(BUILD)/bench/*.d $(BUILD)/tests/*.d $(BUILD)/tests/*/*.d)
