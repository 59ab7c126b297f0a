import js from '@eslint/js';
import globals from 'globals';

const markupSinks = ['innerHTML', 'outerHTML', 'insertAdjacentHTML'];

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    rules: {
      eqeqeq: 'error',
      'no-restricted-properties': [
        'error',
        ...markupSinks.map((property) => ({ property, message: "Users' text must stay text: use `element`." })),
      ],
      'prefer-const': 'error',
    },
  },
  { files: ['tests/**', '*.config.js'], languageOptions: { globals: globals.node } },
];
