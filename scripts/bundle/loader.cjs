// Runs the chunks that precompile.js made into functions, from V8's code cache where there is one for this Node.
'use strict';

// V8 takes cached code, Node's own too, only under the flags that made it. These have done their work by now.
if (process.execArgv.some((flag) => flag.startsWith('--max-old-space-size'))) {
  require('node:v8').setFlagsFromString('--max-old-space-size=0 --max-semi-space-size=0 --concurrent-recompilation');
}

const { existsSync, readFileSync, statSync } = require('node:fs');
const { sep } = require('node:path');
const { pathToFileURL } = require('node:url');
const { Script } = require('node:vm');

/** Cached code belongs to one build of Node. */
const build = [
  process.version,
  process.platform,
  process.arch,
  statSync(process.execPath, { throwIfNoEntry: false })?.size,
];
const cacheDirectory = `${__dirname}${sep}cache${sep}${build.join('-')}`;
const hasCache = existsSync(cacheDirectory);

const cacheFileOf = (name) => `${cacheDirectory}${sep}${name}.bin`;
const bodyFileOf = (name) => `${__dirname}${sep}${name}.body.cjs`;

/** The name in stack traces. It is part of the cached code, so it cannot be a path. */
const scriptNameOf = (name) => `tsubmit:dist/${name}`;

function compile(name) {
  const cachedData = hasCache ? readFileSync(cacheFileOf(name)) : undefined;
  return new Script(readFileSync(bodyFileOf(name), 'utf8'), { filename: scriptNameOf(name), cachedData });
}

function metaOf(name) {
  const filename = `${__dirname}${sep}${name}.js`;
  return { filename, dirname: __dirname, url: pathToFileURL(filename).href };
}

const importModule = (specifier, options) => import(specifier, options);
const loaded = new Map();

/** A chunk's exports, by its file's name without the `.js`. */
function load(name) {
  if (!loaded.has(name))
    loaded.set(
      name,
      compile(name).runInThisContext()(require, load, importModule, () => metaOf(name)),
    );
  return loaded.get(name);
}

module.exports = { load, compile, bodyFileOf, cacheFileOf, scriptNameOf };
