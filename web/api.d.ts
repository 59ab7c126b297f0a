// Generated from the types of src/page/, by
// REWRITE=1 cargo test --lib declarations && npm --prefix web run format

export type Ask =
  | { kind: 'engines' }
  | { kind: 'prelude' }
  | { kind: 'rules' }
  | { kind: 'verify'; against: string }
  | { kind: 'invent'; seed: number }
  | { kind: 'drill'; topic: Topic; seed: number; answer?: string | null }
  | { kind: 'run'; done: number; guess?: Guess | null }
  | { kind: 'length'; detours?: Array<Detour> }
  | { kind: 'read' }
  | { kind: 'check' }
  | { kind: 'report' }
  | { kind: 'evaluate' }
  | { kind: 'steps'; from: number; count: number; detours?: Array<Detour> }
  | { kind: 'draw'; picture: Picture; at?: number; detours?: Array<Detour> }
  | ({ kind: 'output' } & Output)
  | { kind: 'practice'; moves?: Array<Move>; attempt?: Move | null; any_redex?: boolean };

/**
 * The parts of a β-redex. A `Place` is a span of text, or the number of a node in prefix order.
 */
export type Beta<Place> = {
  function: Place;
  argument: Place;
  /**
   * Of the function's variable, from the left.
   */
  occurrences: Array<Place>;
};

/**
 * A limit that the user can raise.
 */
export type Bound = 'steps' | 'time' | 'memory';

export type Change = 'new' | 'updated' | 'reused';

/**
 * The kind of a diagnostic. It is serialised in kebab case, as in `"free-name"`.
 */
export type Code =
  | 'syntax'
  | 'unbalanced'
  | 'unbound-index'
  | 'numeral'
  | 'encoding'
  | 'too-large'
  | 'import'
  | 'guess'
  | 'other-reading'
  | 'habit'
  | 'free-name'
  | 'redefinition'
  | 'wrong-step'
  | 'stuck'
  | 'limit'
  | 'loops'
  | 'unsupported'
  | 'usage'
  | 'io'
  | 'remark';

export type CommandName =
  'eval' | 'trace' | 'derive' | 'compile' | 'compare' | 'equal' | 'graph' | 'draw' | 'inspect' | 'convert' | 'engines';

export type Counterexample = {
  term: string;
  /**
   * How the engine ends on it, and how the other does.
   */
  outcomes: [string, string];
};

/**
 * In frame `at`, the user contracted this redex in place of the strategy's. A redex is given by the number
 * of its node in prefix order.
 */
export type Detour = { at: number; redex: number };

export type Diagnostic = {
  severity: Severity;
  code: Code;
  span: [number, number];
  line: number;
  column: number;
  message: string;
  help: string | null;
  remedies: Array<Remedy>;
};

/**
 * How the input is written.
 */
export type Dialect =
  | 'auto'
  | 'standard'
  | 'compact'
  | 'sexpr'
  | 'ait'
  | 'latex'
  | 'blc'
  | 'debruijn0'
  | 'debruijn1'
  | 'elsa'
  | 'javascript'
  | 'python'
  | 'ml'
  | 'lazyk';

export type Ending = { status: string; message: string | null };

/**
 * How the output is laid out.
 */
export type Format =
  'text' | 'json' | 'latex' | 'markdown' | 'html' | 'dot' | 'svg' | 'proof' | 'rules' | 'csv' | 'gradescope' | 'typst';

export type Guess = { state: string };

/**
 * What a valid step gives.
 */
export type Hint = {
  /**
   * Leads up to the terms.
   */
  text: string;
  terms: Array<string>;
  /**
   * Where the written term first departs from the first of them.
   */
  difference?: string;
};

/**
 * An inference rule, as text.
 */
export type Inference = { name: string; premises: Array<string>; conclusion: string };

export type Item = {
  text: string;
  mentions: Array<Mention>;
  /**
   * Where it has a name that stands for a long part.
   */
  named: Array<[number, number]>;
  change?: Change;
  /**
   * For a cell of a store, how often the state mentions its address.
   */
  references?: number;
};

export type Judgement = {
  /**
   * The mistake, in words.
   */
  title: string | null;
  verdict: VerdictName;
  mistake?: Slip;
  message?: string;
  help?: string;
  hint?: Hint;
};

export type Marked = {
  /**
   * What is wrong with the answer, if anything is.
   */
  fault: string | null;
  solution: string;
};

/**
 * Where the text of some data has an address.
 */
export type Mention = { span: [number, number]; address: number };

/**
 * A term or a state. Unfolding a name takes a frame, but is no step.
 */
export type Moment = {
  step: number;
  /**
   * The rule that led here.
   */
  rule: string | null;
} & (
  | {
      term: Term;
      /**
       * The user chose the step that led here.
       */
      chosen: boolean;
      /**
       * What that step put in place of its redex.
       */
      made: [number, number] | null;
      /**
       * If that step was β, the copies of its argument.
       */
      copies: Array<[number, number]>;
      next: Next | null;
    }
  | {
      /**
       * Of the rule, in the machine's table.
       */
      row: number | null;
      registers: Array<Register>;
      names: Array<[string, string]>;
      /**
       * For each of those, the addresses in `name = text`.
       */
      name_mentions: Array<Array<Mention>>;
    }
);

export type Move = { typed: string } | { redex: number };

export type Name = {
  span: [number, number];
  role: string;
  /**
   * A number that a binder shares with its variables.
   */
  binder?: number;
};

export type Next = {
  span: [number, number] | null;
  rule: string;
  /**
   * Each old name with its new one, where a binder must give way to avoid capture.
   */
  renamed: Array<[string, string]>;
  beta: Beta<[number, number]> | null;
};

/**
 * The parts of a β-redex, as the nodes of a picture.
 */
export type Nodes = {
  argument_size: number;
  function: number;
  argument: number;
  /**
   * Of the function's variable, from the left.
   */
  occurrences: Array<number>;
};

/**
 * How terms are written.
 */
export type Notation =
  | 'named'
  | 'debruijn'
  | 'debruijn0'
  | 'bracketed'
  | 'sexpr'
  | 'curried'
  | 'ski'
  | 'latex'
  | 'blc'
  | 'shared'
  | 'size'
  | 'bits'
  | 'blc8';

/**
 * What digits stand for.
 */
export type Numerals = 'auto' | 'builtin' | 'church' | 'scott';

export type Offer = {
  /**
   * The full name of a built-in engine.
   */
  title: string | null;
  is_common: boolean;
  example: string | null;
  has_steps: boolean;
  has_derivations: boolean;
  /**
   * The engine whose results it is meant to give.
   */
  agrees_with: string | null;
  rules: Rules;
  name: string;
  /**
   * `compiler`, `strategy` or `machine`.
   */
  kind: string;
  summary: string;
  strategy: string | null;
  reaches: string | null;
  primitives: boolean;
};

/**
 * The flags of the same names. A request cannot raise its own limits.
 */
export type Options = {
  engine?: string | null;
  /**
   * The text of a rule file, which is then the engine.
   */
  rules?: string | null;
  eta?: boolean;
  syntax?: Dialect;
  numerals?: Numerals;
  no_prelude?: boolean;
  print?: Notation;
};

/**
 * What a command writes.
 */
export type Output = {
  command: CommandName;
  format: Format;
  /**
   * Leave out what makes HTML a whole document.
   */
  fragment?: boolean;
  /**
   * Write LaTeX that compiles alone.
   */
  document?: boolean;
  /**
   * For `trace`.
   */
  detours?: Array<Detour>;
  /**
   * For `graph`.
   */
  paths?: Array<string>;
  max_nodes?: number | null;
  /**
   * For `draw`.
   */
  picture?: Picture;
  /**
   * For `equal`.
   */
  by?: Relation;
};

/**
 * A way to draw a term.
 */
export type Picture = 'tree' | 'tromp';

export type Predefined = { name: string; term: string };

export type Redex = {
  span: [number, number];
  rule: string;
  /**
   * Its number in prefix order.
   */
  node: number;
};

export type Register = {
  name: string;
  is_list: boolean;
  /**
   * It holds instructions.
   */
  is_code: boolean;
  /**
   * Instructions refer to its items by number, from 1.
   */
  has_slots: boolean;
  changed: boolean;
  items: Array<Item>;
};

/**
 * What may differ between two terms that count as equal.
 */
export type Relation = 'alpha' | 'beta' | 'beta-eta';

export type Remedy =
  | { kind: 'dialect'; name: string }
  | { kind: 'numerals'; name: string }
  | { kind: 'engine'; name: string }
  | { kind: 'raise'; limit: Bound }
  | { kind: 'command'; name: string }
  | { kind: 'option'; name: string; value: string | null }
  | { kind: 'replace'; span: [number, number]; text: string };

export type Request = {
  version: number;
  source?: string;
  /**
   * Which of the source's terms, from 0. By default the last.
   */
  term?: number | null;
  options?: Options;
  ask: Ask;
};

export type Response =
  | { kind: 'refused'; message: string }
  | { kind: 'unreadable'; mistakes: Array<Diagnostic> }
  | { kind: 'engines'; engines: Array<Offer> }
  | { kind: 'prelude'; names: Array<Predefined> }
  | { kind: 'rules'; engine: Offer; remarks: Array<Diagnostic> }
  | {
      kind: 'verified';
      tried: number;
      skipped: number;
      never_fired: Array<string>;
      counterexample: Counterexample | null;
    }
  | {
      kind: 'drill';
      task: string;
      terms: Array<string>;
      /**
       * The possible answers, unless the answer is typed.
       */
      choices: Array<string>;
      marked: Marked | null;
    }
  | {
      kind: 'run';
      rows: Array<Row>;
      where_lines: Array<string>;
      /**
       * The rule that applies to the last row, if any does.
       */
      next_rule: string | null;
      /**
       * What is wrong with the guess, if anything is.
       */
      objection: Judgement | null;
      /**
       * How the run ends, once its last row is shown.
       */
      ending: Ending | null;
    }
  | {
      kind: 'reading';
      tokens: Array<Token>;
      /**
       * The start of each term.
       */
      terms: Array<string>;
      notes: Array<string>;
      /**
       * The notes, as data.
       */
      remarks: Array<Diagnostic>;
      mistakes: Array<Diagnostic>;
    }
  | { kind: 'verdicts'; tokens: Array<Token>; verdicts: Array<Verdict>; mistakes: Array<Diagnostic> }
  | {
      kind: 'result';
      result: string | null;
      remarks: Array<string>;
      remedies: Array<Remedy>;
      beta: number | null;
      steps: number | null;
      status: string;
      message: string | null;
    }
  | {
      kind: 'steps';
      frames: Array<Moment>;
      /**
       * The run has at least this many frames, and exactly so many if it has an `ending`.
       */
      length: number;
      ending: Ending | null;
    }
  | {
      kind: 'output';
      text: string;
      notes: Array<string>;
      /**
       * In a picture of a term, the parts of the next step if that is β.
       */
      beta?: Nodes;
    }
  | {
      kind: 'practice';
      lines: Array<Term>;
      /**
       * A redex of the last line that is right to contract, or else why there is none.
       */
      next: number | null;
      ending: Ending | null;
      judgement: Judgement | null;
      notes: Array<string>;
    };

/**
 * A state, as `check` reads it, and the rule that led there.
 */
export type Row = { rule: string | null; state: string };

export type Rules = Array<Inference> | Array<Transition>;

/**
 * How serious a diagnostic is. `Error` compares as the greatest.
 */
export type Severity = 'note' | 'warning' | 'error';

/**
 * The name of a mistake.
 */
export type Slip =
  | 'capture'
  | 'wrong-redex'
  | 'several-steps'
  | 'wrong-kind'
  | 'brackets'
  | 'not-normal'
  | 'forbidden'
  | 'wrong-result'
  | 'wrong-rule'
  | 'wrong-environment'
  | 'wrong-order'
  | 'premises'
  | 'missing'
  | 'unreadable'
  | 'changed';

export type Term = {
  text: string;
  /**
   * The text only says how large the term is.
   */
  elided: boolean;
  names: Array<Name>;
  /**
   * From the leftmost outermost on.
   */
  redexes: Array<Redex>;
};

export type Token = {
  span: [number, number];
  class: string;
  /**
   * Where a bracket's partner starts.
   */
  partner?: number;
};

export type Topic = 'free-variables' | 'brackets' | 'alpha' | 'substitution' | 'indices';

export type Transition = { name: string; transition: string };

export type Verdict = {
  name: string;
  span: [number, number];
  line: number;
  /**
   * The mistake, in words.
   */
  title: string | null;
  verdict: VerdictName;
  mistake?: Slip;
  message?: string;
  help?: string;
  hint?: Hint;
};

/**
 * Whether a reduction is right.
 */
export type VerdictName = 'ok' | 'invalid' | 'further' | 'limit';

export type Span = Token['span'];
export type Subject = Omit<Request, 'version' | 'ask'>;
export type TermMoment = Extract<Moment, { term: unknown }>;
export type StateMoment = Extract<Moment, { registers: unknown }>;
export type Failure = Extract<Response, { kind: 'refused' | 'unreadable' }>;

/** The response to each kind of request, unless that fails. */
export type Answers = { [Kind in Ask['kind']]: Extract<Response, { kind: ResponseKinds[Kind] }> };

type ResponseKinds = {
  engines: 'engines';
  read: 'reading';
  check: 'verdicts';
  report: 'output';
  evaluate: 'result';
  steps: 'steps';
  draw: 'output';
  output: 'output';
  practice: 'practice';
  prelude: 'prelude';
  rules: 'rules';
  verify: 'verified';
  invent: 'output';
  drill: 'drill';
  run: 'run';
  length: 'steps';
};
