SWIPL ?= swipl
export SWIPL

runtime = $(shell $(SWIPL) --dump-runtime-variables 2>/dev/null | sed -n 's/^$(1)="\(.*\)";/\1/p')
PACKSODIR ?= lib/$(call runtime,PLARCH)
LIBRARY = $(PACKSODIR)/ferrogol.$(call runtime,PLSOEXT)
BUILT = $(or $(CARGO_TARGET_DIR),target)/release/libferrogol.$(if $(filter Darwin,$(shell uname)),dylib,so)

.PHONY: all test

# The copy is renamed into place, so that a running Prolog keeps the file that it has mapped.
all:
	cargo build --release
	@mkdir -p "$(PACKSODIR)"
	@cp "$(BUILT)" "$(LIBRARY).new" && mv "$(LIBRARY).new" "$(LIBRARY)"
	@$(SWIPL) -f none -q scripts/precompile.pl -- $$(find prolog -name "*.pl")

test: all
	cargo test
	scripts/plunit tests/*.plt
