# make, make test, make install. docs/development.md describes the other targets.

PREFIX ?= /usr/local
BUILD ?= build
CFLAGS ?= -O2 -g
PYTHON ?= /usr/bin/python3
# Tests mostly wait for one core to compile a kernel. Those of a file share kernels, and a worker.
PYTEST_OPTIONS ?= --numprocesses=auto --maxprocesses=4 --dist=loadfile
VERSION := $(shell sed -n 's/.*VERSION "\(.*\)"/\1/p' host/base/version.h)

LIBRARIES := OpenCL libtiff-4 libdeflate libisal yaml-0.1 libpng lcms2 expat jansson
# A contracted multiply-add rounds once where the source rounds twice, and would change the counts.
LANGUAGE := -std=c11 -ffp-contract=off -pthread -D_GNU_SOURCE -DCL_TARGET_OPENCL_VERSION=120 \
	-Ihost -I. $(patsubst -I%,-isystem %,$(shell pkg-config --cflags $(LIBRARIES)))
WARNINGS := -Wall -Wextra -Wconversion -Wshadow -Wno-missing-field-initializers
COMPILE = $(CC) $(LANGUAGE) $(WARNINGS) $(CPPFLAGS) $(CFLAGS)
LINK = $(CC) $(CFLAGS) $(LDFLAGS) -pthread
LDLIBS += $(shell pkg-config --libs $(LIBRARIES)) -lm

ENGINE := $(patsubst %.c,$(BUILD)/%.o,$(filter-out host/cli/%,$(wildcard host/*/*.c))) \
	$(BUILD)/embedded/kernels.o $(BUILD)/embedded/scenes.o $(BUILD)/embedded/suite.o
KERNEL_FILES := $(sort $(wildcard kernels/*.h kernels/*.cl kernels/*/*.cl))
COMMANDS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard host/cli/*.c))
UNIT_TESTS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/unit/test_*.c))
FUZZERS := $(patsubst %.c,$(BUILD)/%,$(wildcard tests/fuzz/fuzz_*.c))

.PHONY: all test test-programs fuzzers install dist deb clean flags
.DELETE_ON_ERROR:
.SECONDARY:

all: $(BUILD)/chaoswalk

$(BUILD)/chaoswalk: $(COMMANDS) $(ENGINE)
	@echo "link $@"
	@$(LINK) -o $@ $^ $(LDLIBS)

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	@echo "compile $<"
	@$(COMPILE) -MMD -MP -c -o $@ $<

# Their loops are many times as fast in vectors.
$(BUILD)/host/theory/flow.o: COMPILE += -O3 -fno-trapping-math
$(BUILD)/host/image/%.o: COMPILE += -O3 -fno-trapping-math

$(BUILD)/embedded/%.o: $(BUILD)/embedded/%.c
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

$(BUILD)/bench/kernel_source: $(BUILD)/bench/kernel_source.o $(ENGINE)
	@echo "link $@"
	@$(LINK) -o $@ $^ $(LDLIBS)

fuzzers: $(FUZZERS)

test-programs: $(BUILD)/chaoswalk $(UNIT_TESTS) $(BUILD)/tests/faults.so \
	$(BUILD)/tests/pretended_gpu.so $(BUILD)/bench/kernel_source

test: test-programs
	CHAOSWALK_BUILD=$(abspath $(BUILD)) $(PYTHON) -m pytest -q -p no:cacheprovider tests $(PYTEST_OPTIONS)

install: $(BUILD)/chaoswalk
	$(BUILD)/chaoswalk help --man > $(BUILD)/chaoswalk.1
	$(BUILD)/chaoswalk help --completion > $(BUILD)/chaoswalk.bash
	install -D $(BUILD)/chaoswalk "$(DESTDIR)$(PREFIX)/bin/chaoswalk"
	install -Dm644 $(BUILD)/chaoswalk.1 "$(DESTDIR)$(PREFIX)/share/man/man1/chaoswalk.1"
	install -Dm644 $(BUILD)/chaoswalk.bash "$(DESTDIR)$(PREFIX)/share/bash-completion/completions/chaoswalk"
	install -Dm644 -t "$(DESTDIR)$(PREFIX)/share/chaoswalk" docs/scene.schema.json
	install -Dm644 -t "$(DESTDIR)$(PREFIX)/share/chaoswalk/scenes" configs/*.yaml
	install -Dm644 -t "$(DESTDIR)$(PREFIX)/share/doc/chaoswalk" README.md LICENSE
	install -Dm644 -t "$(DESTDIR)$(PREFIX)/share/doc/chaoswalk/docs" docs/*.md
	install -Dm644 -t "$(DESTDIR)$(PREFIX)/share/doc/chaoswalk/docs/pictures" docs/pictures/*

dist:
	@mkdir -p $(BUILD)
	git archive --prefix=chaoswalk-$(VERSION)/ -o $(BUILD)/chaoswalk-$(VERSION).tar.gz HEAD

deb: $(BUILD)/chaoswalk
	sh scripts/make-deb.sh $(BUILD) $(VERSION)

flags:
	@echo $(LANGUAGE) $(WARNINGS)

clean:
	rm -rf $(BUILD)

-include $(wildcard $(BUILD)/*/*/*.d)
