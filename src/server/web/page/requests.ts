import type { Refusal } from '../api.js';

/** The server answered, and said no. */
export class Refused extends Error {
  constructor(readonly error: Refusal['error']) {
    super(error.message);
  }
}

export function get<T>(name: string, parameters: Record<string, string> = {}): Promise<T> {
  return request(`${name}?${new URLSearchParams(parameters)}`);
}

export function post<T>(name: string, body: object, signal?: AbortSignal): Promise<T> {
  const headers = { 'Content-Type': 'application/json' };
  return request(name, { method: 'POST', headers, body: JSON.stringify(body), signal });
}

/** Gives a refusal as a value. Not reaching the server still throws. */
export function orRefusal<T>(answer: Promise<T>): Promise<T | Refused> {
  return answer.catch((error: unknown) => (error instanceof Refused ? error : Promise.reject(error)));
}

async function request<T>(path: string, options?: RequestInit): Promise<T> {
  // The page's own address may hold a password, which fetch refuses.
  const response = await fetch(`${location.origin}/api/${path}`, options);
  const body: unknown = await response.json();
  if (response.ok) return body as T;
  throw new Refused((body as Refusal).error);
}
