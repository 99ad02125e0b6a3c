import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import globals from 'globals';
import typescript from 'typescript-eslint';

export default defineConfig([
  globalIgnores(['**/bin/', '**/obj/', '**/dist/', 'artifacts/', 'bindings/*.ts', 'src/js/src/generated/', '**/wwwroot/client.js']),
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: { eqeqeq: 'error', 'no-eval': 'error', 'no-var': 'error', 'prefer-const': 'error' },
  },
  { files: ['**/*.{ts,tsx}'], extends: [typescript.configs.strict] },
  { files: ['bindings/*.js', 'src/js/{scripts,test}/**', 'tests/**/openid-client.js'], languageOptions: { globals: globals.node } },
  { files: ['examples/{backend,webhooks}/*.js'], languageOptions: { globals: globals.node } },
]);
