# Builds the fuzz targets into $(OUT) with clang; tests/fuzz/run calls it from the root. The parsers
# and the strategy code are instrumented. The solver only checks options, and comes from $(LIBRARY).
TARGETS := $(patsubst tests/fuzz/fuzz_%.c,$(OUT)/%,$(wildcard tests/fuzz/fuzz_*.c))
SOURCES := tests/fuzz/harness.c $(shell find api core/strategy -name '*.c' -o -name '*.cpp')
OBJECTS := $(SOURCES:%=$(OUT)/objects/%.o)

DRAGONBOX := $(firstword $(wildcard /usr/include/dragonbox-*))
CHECKS := -fsanitize=address,undefined -fno-sanitize-recover=all
FLAGS := -O1 -gline-tables-only -MMD -D_GNU_SOURCE -I. -Iinclude -Icore -I$(DRAGONBOX) \
         $(shell pkg-config --cflags openblas) $(CHECKS) -fsanitize=fuzzer-no-link
LIBRARIES := $(shell pkg-config --libs jansson libisal mpfr zlib libarchive expat matio \
                                       openblas lapacke) -l:libgomp.so.1

all: $(TARGETS)

$(TARGETS): $(OUT)/%: $(OUT)/objects/tests/fuzz/fuzz_%.c.o $(OBJECTS) $(LIBRARY)
	clang++ $(CHECKS) -fsanitize=fuzzer $^ $(LIBRARIES) -o $@

$(OUT)/objects/%.o: %
	@mkdir -p $(@D)
	clang $(if $(filter %.cpp,$<),-std=c++17,-std=c17) $(FLAGS) -c $< -o $@

-include $(shell find $(OUT) -name '*.d')
