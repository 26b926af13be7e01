# Site settings go after `--`, for example:
#   hydrofreq run --profile slurm -- --default-resources slurm_account=hydro slurm_partition=short
executor: slurm
jobs: 50
retries: 2
latency-wait: 60
set-resources:
  ingest: {mem_mb: 1500}
  evidence: {mem_mb: 1500}
  fit: {mem_mb: 1500}
  gumbel_test: {mem_mb: 1500}
  intervals: {mem_mb: 1500}
  report: {mem_mb: 1500}
scheduler: greedy
force-use-threads: true
nolock: true
ignore-incomplete: true
drop-metadata: true
rerun-triggers: mtime
