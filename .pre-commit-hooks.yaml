# For pre-commit and prek. These use the relx on PATH; with `language: rust` in your config, they build it.
- id: relx-commit-msg
  name: relx (commit message)
  description: Judges the commit message, and saves a rejected one as a draft.
  entry: relx hooks run commit-msg
  language: system
  stages: [commit-msg]
  always_run: true
  minimum_pre_commit_version: 3.2.0

- id: relx-prepare-commit-msg
  name: relx (guide and draft)
  description: Adds a commented guide to a new message, and brings back the last rejected draft.
  entry: relx hooks run prepare-commit-msg
  language: system
  stages: [prepare-commit-msg]
  always_run: true
  minimum_pre_commit_version: 3.2.0

- id: relx-pre-push
  name: relx (pushed commits)
  description: Judges the commits that the remote does not have, and prints the next version.
  entry: relx hooks run pre-push
  language: system
  stages: [pre-push]
  always_run: true
  pass_filenames: false
  verbose: true
  minimum_pre_commit_version: 3.2.0
