// What a session's user may do. The administrator may do anything, and a reader only what is allowed here.
import { type Address, TEMPORARY_SCHEMA } from '../../catalog/objects.js';
import { SqlError, SqlState } from '../../common/errors.js';
import type { Session } from '../session.js';

interface RoleSummary {
  readonly name: string;
  readonly isAdministrator: boolean;
  readonly canLogin: boolean;
}

export function denied(what: string, position?: number): SqlError {
  return new SqlError(SqlState.insufficientPrivilege, `permission denied ${what}`, {
    position,
    hint: 'A reader can query what is registered, and change only temporary objects of its own.',
  });
}

/** Who is asking, or whose statement it is. */
export interface Identity {
  readonly user: string;
  readonly isAdministrator: boolean;
}

/** To see another's statement, cancel it or end its session. */
export function mayOversee(viewer: Identity, owner: Identity): boolean {
  return viewer.isAdministrator || (owner.user === viewer.user && !owner.isAdministrator);
}

export class Access implements Identity {
  constructor(
    private readonly session: Session,
    readonly isAdministrator: boolean,
  ) {}

  get user(): string {
    return this.session.user;
  }

  /** To make, alter, drop, write to or cache what is at this address. */
  mayChange({ schema }: Address): boolean {
    return this.isAdministrator || schema === TEMPORARY_SCHEMA;
  }

  checkChange(address: Address): void {
    if (!this.mayChange(address)) throw denied(`for "${address.name}"`);
  }

  mayOversee(other: Session): boolean {
    return mayOversee(this, other.access);
  }

  /** A file may be named by the administrator, and so by the shared view or function `definedIn`. */
  checkFileName(definedIn?: Address): void {
    if (this.isAdministrator || (definedIn && definedIn.schema !== TEMPORARY_SCHEMA)) return;
    throw denied('to name a file or URL');
  }

  /** A reader whose role was dropped, or may no longer log in, loses its connection. */
  checkStillAdmitted(): void {
    const { session } = this;
    // Without a password nobody logs in by role: such a reader is the guest of a program that embeds the server.
    if (!session.instance.administrator) return;
    if (this.isAdministrator || session.instance.catalog.snapshot.role(session.user)?.canLogin) return;
    const reason = new SqlError(
      SqlState.invalidAuthorization,
      `role "${session.user}" is no longer permitted to log in`,
    );
    session.terminate(reason);
    throw reason;
  }

  /** The administrator comes first. Without a password, that is whoever asks. */
  roles(): RoleSummary[] {
    const name = this.session.instance.administrator?.name ?? this.session.user;
    const readers = this.session.catalog
      .snapshot()
      .roles()
      .map(({ address, canLogin }) => ({ name: address.name, isAdministrator: false, canLogin }));
    return [{ name, isAdministrator: true, canLogin: true }, ...readers.filter((reader) => reader.name !== name)];
  }
}
