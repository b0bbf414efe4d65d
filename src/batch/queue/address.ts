import { TamisError } from "../../support/errors.js";

export interface RedisAddress {
  readonly host: string;
  readonly port: number;
  readonly db: number;
  readonly username?: string;
  readonly password?: string;
  readonly isSecure: boolean;
  /** The URL without its credentials: all that a message may show. */
  readonly label: string;
}

/** No error quotes the text: where a URL is malformed, there is no telling which part is the password. */
export function parseAddress(text: string, environment = process.env): RedisAddress {
  try {
    const { protocol, hostname, host, port, pathname, search, hash, username, password } = new URL(text);
    if (/^rediss?:$/.test(protocol) && hostname !== "" && /^(\/\d{0,9})?$/.test(pathname) && search + hash === "") {
      return {
        host: hostname.replace(/^\[|\]$/g, ""),
        port: port === "" ? 6379 : Number(port),
        db: Number(pathname.slice(1)),
        username: decodeURIComponent(username) || undefined,
        password: decodeURIComponent(password) || environment.TAMIS_REDIS_PASSWORD || undefined,
        isSecure: protocol === "rediss:",
        label: `${protocol}//${host}${pathname}`,
      };
    }
  } catch {
    // Node's error holds the text.
  }
  throw new TamisError(
    "The queue must be a URL of the form redis://[[USER]:PASSWORD@]HOST[:PORT][/DATABASE], or rediss:// for TLS. " +
      "Percent-encode any / ? # or % in the password, or give it in TAMIS_REDIS_PASSWORD.",
  );
}

/** The message of an error from Redis, which may quote the command that it refused. */
export function safeMessage(error: unknown, { password }: RedisAddress): string {
  const { message, code } = Object(error) as NodeJS.ErrnoException;
  const text = message || code || String(error);
  return password ? text.replaceAll(password, "***") : text;
}

/** Any text, without the credentials of the URLs in it. */
export function withoutCredentials(text: string): string {
  return text.replace(/:\/\/.*@/g, "://***@");
}
