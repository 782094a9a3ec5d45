// The types of the rows that relational operations give, and the checks on their arguments.
import type { Row } from '../values.js';
import type { Column, TermOf } from './column.js';
import type { MistakesIn, Unless, ValueOf } from './terms.js';

type Leaf = Date | Uint8Array;
export type Flatten<T> = { [Name in keyof T]: T[Name] } & {};

/** A value as it comes back without its encoder: an instance of a class is then a plain object. */
type Data<T> = T extends Leaf
  ? T
  : T extends readonly (infer Element)[]
    ? Data<Element>[]
    : T extends Map<infer Key, infer Value>
      ? Map<Data<Key>, Data<Value>>
      : T extends object
        ? { -readonly [Name in keyof T as T[Name] extends (...args: never[]) => unknown ? never : Name]: Data<T[Name]> }
        : T;

/** The columns of a `Dataset<T>`. */
export type Columns<T> = [T] extends [Leaf | readonly unknown[] | Map<unknown, unknown>]
  ? { value: Data<T> }
  : [T] extends [object]
    ? Data<T>
    : { value: Data<T> };

export type ColumnName<T> = keyof Columns<T> & string;

/** A DataFrame stays one. */
export type IfTyped<R, Result> = string extends keyof R ? Row : Flatten<Result>;

export type NameOf<C> =
  C extends Column<unknown, infer Name>
    ? Name
    : C extends `\`${infer Quoted}\``
      ? Quoted
      : C extends `${string}.${infer Rest}`
        ? NameOf<Rest>
        : C & string;

type Report<Mistakes> = [Mistakes] extends [never] ? unknown : { readonly mistake: Mistakes };

/** Joined to an argument's type by `&`, it changes nothing or else makes the call fail with a message. */
export type Check<C, R> = Report<MistakesIn<TermOf<C>, R>>;
export type CheckAll<C extends readonly unknown[], R> = { readonly [Index in keyof C]: Check<C[Index], R> };
export type CheckCondition<C, R> = Report<
  MistakesIn<TermOf<C>, R> | Unless<ValueOf<TermOf<C>, R>, boolean, 'a condition must be a boolean'>
>;

type Named<C, R> = { [Each in C as NameOf<Each>]: ValueOf<TermOf<Each>, R> };

/** `C` is the union of the chosen columns. `a.*` stands for columns that the compiler does not follow. */
export type Selected<C, R> =
  string extends NameOf<C>
    ? Row
    : '*' extends NameOf<C>
      ? [Extract<C, '*'>] extends [never]
        ? Row
        : R & Named<Exclude<C, '*'>, R>
      : Named<C, R>;

export type Nullable<R> = { [Name in keyof R]: R[Name] | null };

export type JoinType = 'inner' | 'left' | 'right' | 'full' | 'semi' | 'anti';

/** What a join's condition sees. */
export type Both<L, R> = string extends keyof L | keyof R
  ? Row
  : { [Name in keyof L | keyof R]: L[Name & keyof L] | R[Name & keyof R] };

export type LeftSide<L, How> = How extends 'right' | 'full' ? Nullable<L> : L;
export type RightSide<R, How> = How extends 'left' | 'full' ? Nullable<R> : R;

type SharedKeys<L, R, How> = How extends 'right' ? R : How extends 'full' ? Both<L, R> : L;

export type Joined<L, R, How, Keys extends PropertyKey = never> = string extends keyof L | keyof R
  ? Row
  : Flatten<
      { [Key in Keys]: SharedKeys<L, R, How>[Key & keyof SharedKeys<L, R, How>] } & Omit<
        Both<LeftSide<L, How>, RightSide<R, How>>,
        Keys
      >
    >;

export type Pair<T, U, How> = {
  _1: How extends 'right' | 'full' ? T | null : T;
  _2: How extends 'left' | 'full' ? U | null : U;
};
