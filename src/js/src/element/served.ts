// The entry of the server's /client.js. scripts/bundle.js makes that file.

import { define } from './element.js';

export * from '../index.js';

define(new URL('.', import.meta.url).href);
