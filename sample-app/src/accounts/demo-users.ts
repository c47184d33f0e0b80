import type { Principal } from 'nestjs-mvc-kit';

export interface User extends Principal {
  readonly id: string;
  readonly name: string;
}

export const DEMO_USERS: readonly User[] = [
  { id: 'demo1', name: 'Demo User 1' },
  { id: 'demo2', name: 'Demo User 2' },
];

/** The sign-in page prints this password. A real app keeps salted hashes, and limits attempts. */
const DEMO_PASSWORD = 'demo';

export function checkPassword(username: string, password: string): User | undefined {
  return password === DEMO_PASSWORD ? DEMO_USERS.find(({ id }) => id === username) : undefined;
}
