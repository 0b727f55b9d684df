# For pre-commit and prek. These start the script `relx` beside this file, which uses the relx on PATH or downloads one.
- id: relx-commit-msg
  name: relx (commit message)
  description: Checks the commit message, and saves a rejected one as a draft.
  entry: relx hooks run commit-msg
  language: script
  stages: [commit-msg]
  always_run: true
  minimum_pre_commit_version: 3.2.0

- id: relx-prepare-commit-msg
  name: relx (guide and draft)
  description: Adds a commented guide to a new message, and brings back the last rejected draft.
  entry: relx hooks run prepare-commit-msg
  language: script
  stages: [prepare-commit-msg]
  always_run: true
  minimum_pre_commit_version: 3.2.0

- id: relx-pre-push
  name: relx (pushed commits)
  description: Checks the commits that the remote does not have, and prints the next version.
  entry: relx hooks run pre-push
  language: script
  stages: [pre-push]
  always_run: true
  pass_filenames: false
  verbose: true
  minimum_pre_commit_version: 3.2.0
