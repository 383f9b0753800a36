# What users download: the zip for Windows, and the wheels. They carry their libraries. The Makefile includes this.

export WINDOWS_CC ?= x86_64-w64-mingw32-gcc-posix
DOWNLOAD_CFLAGS ?= -O2
WINDOWS_NAME := chaoswalk-$(VERSION)-windows-x64
WINDOWS_TREE := $(BUILD)/windows/$(WINDOWS_NAME)

.PHONY: windows windows-programs windows-wheel wheel test-windows

# $(call build_carrying,SYSTEM,FOLDER,MORE) builds in $(BUILD)/FOLDER, and puts the libraries' licences there.
build_carrying = carried=$$(bash scripts/build-libraries.sh $1) && \
	$(MAKE) --no-print-directory all BUILD=$(BUILD)/$2 CARRIED="$$carried" CFLAGS='$(DOWNLOAD_CFLAGS)' LDFLAGS=-s $3 && \
	cp -R "$$carried/licences" $(BUILD)/$2

ifdef CARRIED
$(ENGINE) $(COMMANDS): $(wildcard $(CARRIED)/recipes/*)
endif

windows-programs:
	@sh scripts/setup.sh windows
	+@$(call build_carrying,windows,windows,SYSTEM=Windows CC='$(WINDOWS_CC)')

windows: windows-programs
	@rm -rf $(WINDOWS_TREE) $(BUILD)/$(WINDOWS_NAME).zip
	@mkdir -p $(WINDOWS_TREE)/library
	@cp -R $(addprefix $(BUILD)/windows/,chaoswalk.exe chaoswalk.dll licences) README.md docs $(WINDOWS_TREE)
	@cp host/work/library/chaoswalk.h $(addprefix $(BUILD)/windows/,chaoswalk.def libchaoswalk.dll.a) $(WINDOWS_TREE)/library
	@cp -R configs $(WINDOWS_TREE)/scenes
	@cp LICENSE $(WINDOWS_TREE)/LICENSE.txt
	$(PYTHON) -m zipfile -c $(BUILD)/$(WINDOWS_NAME).zip $(WINDOWS_TREE)

wheel:
	@sh scripts/setup.sh wheel
	+@$(call build_carrying,linux,manylinux,CPPFLAGS='-include host/system/linux/older_glibc.h')
	PYTHON=$(PYTHON) bash scripts/make-wheel.sh linux $(BUILD)/manylinux $(BUILD)

windows-wheel: windows-programs
	PYTHON=$(PYTHON) bash scripts/make-wheel.sh windows $(BUILD)/windows $(BUILD)

# What Windows does in its own way; and what passes through its C library: numbers, text and files.
# The pinned scenes are those whose plans change if sin or cos is off by its last bit, and one of each sampler.
WINDOWS_TESTS ?= $(patsubst %,tests/test_%.py,windows archive_names formats input) \
	$(foreach scene,hoarfrost orchard projective rose-window graph silk medusa,\
		'tests/test_golden.py::test_scene_keeps_its_counts_and_its_names[$(scene)]') \
	$(foreach scene,julia nordic-leaf,'tests/test_golden.py::test_scene_keeps_its_counts_and_its_names[$(scene), guided]')

test-windows: windows $(BUILD)/chaoswalk
	PYTHON=$(PYTHON) bash scripts/test-windows.sh $(BUILD)/$(WINDOWS_NAME).zip $(BUILD) $(WINDOWS_TESTS)
