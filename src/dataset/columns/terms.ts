// What the compiler knows of a Column. `col('a').plus(1)` belongs to no Dataset yet, so its type records the
// expression as a term. A Dataset's method then evaluates the term over its own columns.
import type { Decimal } from '../values.js';

export interface Ref<Name> {
  readonly ref: Name;
}

/** A column taken from one Dataset. An outer join may since have made it nullable. */
export interface Own<Name, Value> {
  readonly own: Name;
  readonly value: Value;
}

export interface Fixed<Value> {
  readonly constant: Value;
}

/** A literal that is an int, and so leaves the type of a sum or product to the other operand. */
export interface SmallInteger extends Fixed<number> {
  readonly small: true;
}

/** `Rule` is a key of `Results`, or the Fixed type of a result that does not depend on the arguments. */
export interface Apply<Rule, A, B = Fixed<never>> {
  readonly rule: Rule;
  readonly a: A;
  readonly b: B;
}

type Numeric = number | bigint | Decimal;
type NullIn<Value> = unknown extends Value ? null : Extract<Value, null>;
type IfKnown<A, B, Result> = unknown extends A | B ? unknown : Result;

type HasTenCharacters<Text> =
  Text extends `${infer _0}${infer _1}${infer _2}${infer _3}${infer _4}${infer _5}${infer _6}${infer _7}${infer _8}${infer _9}${string}`
    ? true
    : false;

export type LiteralTerm<Value> = Value extends number
  ? [`${Value}`, HasTenCharacters<`${Value}`>] extends [`${bigint}`, false]
    ? SmallInteger
    : Fixed<number>
  : Fixed<Value extends string ? string : Value extends bigint ? bigint : Value extends boolean ? boolean : Value>;

// A `number` is an int or a double, and those meet a bigint differently. So some results are unions.
type Combined<A, B> = A extends Decimal
  ? Decimal | Extract<B, number>
  : B extends Decimal
    ? Decimal | Extract<A, number>
    : Extract<A | B, number | bigint>;

type Quotient<A, B> = A extends Decimal ? Combined<A, B> : B extends Decimal ? Combined<A, B> : number;

/** `Right` is `B`, or `A` in the place of a small integer. */
interface Results<A, B, Right> {
  arithmetic: IfKnown<A, B, Combined<NonNullable<A>, NonNullable<Right>> | NullIn<A | B>>;
  division: IfKnown<A, B, Quotient<NonNullable<A>, NonNullable<Right>> | NullIn<A | B>>;
  comparison: boolean | NullIn<A | B>;
  logic: boolean | NullIn<A | B>;
  text: boolean | NullIn<A | B>;
  sum: IfKnown<A, never, NonNullable<A> | (A extends number ? bigint : never) | null>;
  average: IfKnown<A, never, (A extends Decimal ? Decimal : number) | null>;
  first: A;
  /** B's type, which is null where A is. */
  cast: B | NullIn<A>;
  orNull: A | null;
  either: IfKnown<A, B, A | B>;
}

type Missing = { readonly missing: true };

/** `a.b` is a field of the column a, or the column b of a Dataset with the alias a. */
type Lookup<Row, Name> = Name extends `\`${infer Quoted}\``
  ? Quoted extends keyof Row
    ? Row[Quoted]
    : Missing
  : Name extends `${infer Head}.${infer Rest}`
    ? Head extends keyof Row
      ? unknown extends Row[Head]
        ? unknown
        : Lookup<NonNullable<Row[Head]>, Rest> | NullIn<Row[Head]>
      : Lookup<Row, Rest>
    : Name extends keyof Row
      ? Row[Name]
      : Name extends '*'
        ? unknown
        : Missing;

export type ValueOf<Term, Row> =
  Term extends Ref<infer Name>
    ? string extends Name
      ? unknown
      : Exclude<Lookup<Row, Name>, Missing>
    : Term extends Own<infer Name, infer Value>
      ? Value | NullIn<Lookup<Row, Name>>
      : Term extends Fixed<infer Value>
        ? Value
        : Term extends Apply<infer Rule, infer A, infer B>
          ? ResultOf<Rule, ValueOf<A, Row>, ValueOf<B, Row>, B>
          : unknown;

type ResultOf<Rule, A, B, TermB> =
  Rule extends Fixed<infer Value>
    ? Value
    : Results<A, B, TermB extends SmallInteger ? A : B>[Rule & keyof Results<A, B, B>];

/** SQL reads a string beside a date or a decimal as one. */
type FamilyOf<Value> = Value extends Decimal
  ? 'number' | 'string'
  : Value extends number | bigint
    ? 'number'
    : Value extends Date
      ? 'date' | 'string'
      : Value extends string
        ? 'string'
        : Value extends boolean
          ? 'boolean'
          : 'other';

export type Unless<Value, Wanted, Message> = unknown extends Value
  ? never
  : [Value] extends [Wanted | null]
    ? never
    : Message;

type ComparisonMistake<A, B> = unknown extends A | B
  ? never
  : [A] extends [null]
    ? never
    : [B] extends [null]
      ? never
      : [FamilyOf<NonNullable<A>> & FamilyOf<NonNullable<B>>] extends [never]
        ? 'these two cannot be compared'
        : never;

type RuleMistake<Rule, A, B> = Rule extends 'arithmetic' | 'division' | 'sum' | 'average'
  ? Unless<A, Numeric, 'arithmetic needs numbers'> | Unless<B, Numeric, 'arithmetic needs numbers'>
  : Rule extends 'logic'
    ? Unless<A | B, boolean, 'logic needs booleans'>
    : Rule extends 'text'
      ? Unless<A | B, string, 'matching needs strings'>
      : Rule extends 'comparison'
        ? ComparisonMistake<A, B>
        : never;

/** The messages of whatever is wrong with the term, or never. A name that is only a `string` is checked when it runs. */
export type MistakesIn<Term, Row> =
  Term extends Ref<infer Name extends string>
    ? string extends Name
      ? never
      : [Extract<Lookup<Row, Name>, Missing>] extends [never]
        ? never
        : `there is no column ${Name}`
    : Term extends Apply<infer Rule, infer A, infer B>
      ? MistakesIn<A, Row> | MistakesIn<B, Row> | RuleMistake<Rule, ValueOf<A, Row>, ValueOf<B, Row>>
      : never;
