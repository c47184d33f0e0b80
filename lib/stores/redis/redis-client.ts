import { MvcConfigurationError } from '../../core/configuration.error.js';

/** An ioredis `Redis` or `Cluster`, or what node-redis's `createClient` or `createCluster` gives. */
export type MvcRedisClient =
  { callBuffer(...args: never[]): unknown } | { sendCommand(...args: never[]): unknown };

/** A Redis command and its arguments. */
export type Command = readonly [name: string, ...args: (string | Buffer)[]];

/** Sends a command to the primary that holds `key`. Strings in the reply are Buffers. */
export type CommandSender = (key: string, command: Command) => Promise<unknown>;

type Methods = Partial<Record<string, (...args: unknown[]) => Promise<unknown>>>;

const RESP_BLOB_STRING = 36;
/** The first is for node-redis 4, the second for later versions. */
const AS_BUFFERS = { returnBuffers: true, typeMapping: { [RESP_BLOB_STRING]: Buffer } };
const IS_READ_ONLY = false;

/** Tells the clients apart by their shape, so that neither package has to be loaded. */
export function senderFor(client: MvcRedisClient): CommandSender {
  const methods = client as unknown as Methods | undefined;
  const callBuffer = methods?.callBuffer?.bind(client);
  if (callBuffer) {
    return (_key, [name, ...args]) => {
      const command = name.toLowerCase();
      // With `enableAutoPipelining`, ioredis 5's `callBuffer` loses the command's name. `getBuffer` and its kin work.
      return methods?.[`${command}Buffer`]?.(...args) ?? callBuffer(command, args);
    };
  }

  const sendCommand = methods?.sendCommand?.bind(client);
  if (!sendCommand) {
    throw new MvcConfigurationError(
      'MvcRedisStore',
      'give an ioredis or node-redis client, as in new MvcRedisStore(new Redis(url)).',
    );
  }
  if ('masters' in client) return (key, command) => sendCommand(key, IS_READ_ONLY, command, AS_BUFFERS);
  if ('getMasterNode' in client) return (_key, command) => sendCommand(IS_READ_ONLY, command, AS_BUFFERS);
  return (_key, command) => sendCommand(command, AS_BUFFERS);
}

/** Whether it is an ioredis client with `lazyConnect` that nothing has connected yet. */
export function isWaitingToConnect(client: MvcRedisClient): boolean {
  return (client as { status?: unknown }).status === 'wait';
}
