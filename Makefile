.PHONY: all packages demo field-demo test install deb bench sanitize lint format clean

PREFIX ?= /usr/local

all:
	@cmake --preset release --log-level=WARNING >/dev/null
	@cmake --build build

packages:
	@scripts/install-packages run

demo: packages
	@$(MAKE) --no-print-directory all
	build/greenveil sweep high --controller loops,lp,privacy-lp,privacy-tsp,predictive --seeds 3 --out out/demo
	build/greenveil survey examples/stale.toml --out out/demo/survey
	build/greenveil retime examples/stale.toml --survey out/demo/survey/survey.json --out out/demo/retimed

field-demo:
	@scripts/install-packages run field
	@$(MAKE) --no-print-directory all
	build/greenveil field-demo --out out/field-demo

test:
	@scripts/install-packages run field deb test
	@$(MAKE) --no-print-directory all
	@cmake --build build --target all_tests
	ctest --test-dir build --parallel $$(nproc) --output-on-failure --no-tests=error

install:
	@scripts/install-packages run field
	@$(MAKE) --no-print-directory all
	cmake --install build --prefix $(PREFIX)

deb:
	@scripts/install-packages run field deb
	@$(MAKE) --no-print-directory all
	cd build && cpack

bench:
	@scripts/install-packages run field deb test
	@$(MAKE) --no-print-directory all
	@cmake --build build --target benchmarks
	build/benchmarks
	scripts/speed

sanitize:
	@scripts/install-packages run test check
	@cmake --preset sanitize --log-level=WARNING >/dev/null
	@cmake --build build/sanitize --target all_tests
	ctest --test-dir build/sanitize --parallel $$(nproc) --output-on-failure --no-tests=error

lint:
	@scripts/install-packages run field test check
	@cmake --preset lint --log-level=WARNING >/dev/null
	scripts/lint

format:
	scripts/lint --fix-format

clean:
	rm -rf build
