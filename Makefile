# Each target installs what it needs, and says so first. With LUHN_NO_INSTALL=1 it only names what is missing.
# PG_CONFIG=... chooses the server.

.PHONY: all help demo test test-versions test-assertions test-pgrx test-image test-arm test-upgrade test-citus test-orm test-timescaledb lint fuzz bench bench-fills bench-recipes bench-arm fill install installcheck uninstall package dist clean
.NOTPARALLEL:

all: ## build the extension for the server of PG_CONFIG, and luhn-replace-numbers
	@scripts/build
	@scripts/program

help: ## list the targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile | expand -t 18

demo: ## show the functions on a throwaway server
	@scripts/demo

test: ## test the core, and the extension on real servers
	@scripts/test

test-versions: ## run the server tests on the others of PostgreSQL 13 to 19 (VERSIONS=), and pg_upgrade
	@scripts/test-versions

test-assertions: ## run the server tests and the pg_test cases on a PostgreSQL with assertions
	@scripts/test-assertions

test-pgrx: ## run cargo pgrx test, and load what cargo pgrx package writes
	@tests/shell/cargo-pgrx

test-image: ## build the Dockerfile with buildah, as root, and run the README on it
	@tests/shell/image/run

test-arm: ## test the core and the tables of cases on an emulated ARM
	@scripts/test-arm

test-upgrade: ## install this release's .deb over each earlier one's (RELEASES=)
	@tests/shell/upgrade

test-citus: ## test on a Citus cluster, if Citus is installed
	@scripts/test citus

test-orm: ## run the manual's examples with the real Django and Alembic
	@tests/shell/orm

test-timescaledb: ## test on compressed chunks, if TimescaleDB is installed
	@scripts/test timescaledb

lint: ## run rustfmt, cargo check, clippy, shellcheck, flake8 and mypy
	@scripts/lint

fuzz: ## fuzz the schemes, mod N, JSON, the searches in text and the replacing (FUZZ_SECONDS=300 each)
	@scripts/fuzz

bench: ## print the benchmark's table (ROUNDS=31, CHART=target/speed.svg, LOGS=)
	@bench/run

bench-fills: ## race the ways to fill a table (ROWS=2000000, ROUNDS=7)
	@bench/fills

bench-recipes: ## time the recipes for test data at two sizes (ROUNDS=3)
	@bench/recipes
	@bench/replace

bench-arm: ## count each kernel's instructions on an emulated ARM
	@bench/arm

fill: ## insert 300 million numbers into a throwaway server (ROWS=300000000)
	@bench/fill

install: ## install it there (DESTDIR=)
	@scripts/install
	@echo 'In each database that needs it, run CREATE EXTENSION luhn, or ALTER EXTENSION luhn UPDATE.'

installcheck: ## test the installed extension on your running server (PGHOST=, PGPORT=)
	@scripts/installcheck

uninstall: ## remove what install put there
	@scripts/uninstall

package: ## build a .deb and a tarball in target/package
	@scripts/package

dist: ## build the source archive for PGXN there
	@scripts/dist

clean: ## delete the builds and the private copies of PostgreSQL
	@scripts/clean
