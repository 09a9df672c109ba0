packages:
  - packages/*
  - apps/*
  - bench
  - tests

# esbuild works from its platform package alone.
ignoredBuiltDependencies:
  - esbuild

# tsdown writes declarations with oxc here, and never loads the compiler.
peerDependencyRules:
  allowedVersions:
    typescript: "7"
