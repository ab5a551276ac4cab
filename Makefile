PYTHON ?= python3

.PHONY: audit test proofs floors docs seeds mutants bench clean

audit: .venv/ready
	.venv/bin/pzrl audit $(ARGS)

test: .venv-test/ready
	.venv-test/bin/ruff check .
	.venv-test/bin/ruff format --check .
	.venv-test/bin/mypy --strict
	.venv-test/bin/python -m compileall -q pzrl_ref theory_checks
	OPENBLAS_NUM_THREADS=1 .venv-test/bin/pytest -n auto --maxprocesses 4 --dist worksteal $(ARGS)

proofs: .venv-test/ready
	.venv-test/bin/python -m theory_checks.proofs

# The tests again, with the oldest version that pyproject.toml allows of each library.
floors:
	$(PYTHON) -m venv --clear .venv-floors
	.venv-floors/bin/pip install --quiet --editable '.[test]' $$($(PYTHON) tests/floors.py)
	OPENBLAS_NUM_THREADS=1 .venv-floors/bin/pytest -n auto --maxprocesses 4 $(ARGS)

docs: .venv/ready
	.venv/bin/python -m theory_checks.report.manual

seeds: .venv/ready
	for seed in 0 1 2 3 4 5 6 7 8 9; do .venv/bin/pzrl audit --seed $$seed >/dev/null || exit 1; done
	@echo "The verdicts are the recorded ones on ten seeds."

mutants: .venv-test/ready
	.venv-test/bin/pip install --quiet 'mutmut==3.10.*' 'pytest>=8.4'
	OPENBLAS_NUM_THREADS=1 .venv-test/bin/python tests/mutation_score.py $(ARGS)

bench: .venv-bench/ready
	.venv-bench/bin/python examples/benchmark/agents.py
	.venv-bench/bin/python examples/benchmark/peers.py
	.venv-bench/bin/python examples/benchmark/porting_kit.py
	.venv-bench/bin/python examples/benchmark/finite_models.py

.venv/ready: pyproject.toml
	$(PYTHON) -m venv .venv
	.venv/bin/pip install --quiet --editable .
	touch $@

.venv-test/ready: pyproject.toml
	$(PYTHON) -m venv .venv-test
	.venv-test/bin/pip install --quiet --editable '.[test]'
	touch $@

# The peers pin old versions of libraries that they do not need for this.
.venv-bench/ready: pyproject.toml
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/pip install --quiet --editable . 'stormpy>=2,<3'
	.venv-bench/bin/pip install --quiet --no-deps PyXAB==0.3.0 statisticalrl-learners==2.2507
	touch $@

clean:
	rm -rf .venv .venv-* build dist mutants *.egg-info
