import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { ClientCodec, type Request, type ResponseMessage, ServerCodec } from '@cql-explain/protocol';
import { createSimulator } from '@cql-explain/simulator';
import { onTestFinished } from 'vitest';

/** Gives the answer to a request, or a promise that delays it. Undefined leaves it to the simulator. */
export type Script = (
  cql: string,
  request: Request,
) => ResponseMessage | undefined | Promise<ResponseMessage | undefined>;

async function listen(onSocket?: (socket: Socket) => void) {
  const server = createServer({ noDelay: true }, onSocket);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return { server, host: '127.0.0.1', port: (server.address() as AddressInfo).port };
}

/** An address that this test held and gave up, so that it refuses connections. */
export async function vacatedAddress() {
  const { server, ...address } = await listen();
  await once(server.close(), 'close');
  return address;
}

/** A simulated node that a test can make say or withhold anything. It stops with the test. */
export async function scriptedNode(script: Script = () => undefined) {
  const simulator = createSimulator();
  simulator.load(`
    CREATE KEYSPACE k WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 1};
    CREATE TABLE k.t (p int PRIMARY KEY);
    INSERT INTO k.t (p) VALUES (1);`);
  const connections: { socket: Socket; push(message: ResponseMessage): void }[] = [];
  const statements: string[] = [];

  const { server, ...address } = await listen((socket) => {
    const [front, back, inner] = [new ServerCodec(), new ClientCodec(), simulator.connect()];
    connections.push({
      socket,
      push: (message) => socket.write(front.encode({ version: 4, stream: -1, message })),
    });
    async function answer(request: Request) {
      const cql = request.message.kind === 'query' ? request.message.query : '';
      if (cql) statements.push(cql);
      const message = await script(cql, request);
      if (message) socket.write(front.encode({ version: request.version, stream: request.stream, message }));
      else inner.write(back.encode(request));
    }
    socket.on('data', (chunk) => {
      front.push(chunk);
      for (let request = front.read(); request; request = front.read()) void answer(request);
    });
    inner.on('data', (chunk) => {
      back.push(chunk);
      for (let response = back.read(); response; response = back.read()) socket.write(front.encode(response));
    });
    for (const stream of [socket, inner]) stream.on('error', () => socket.destroy());
  });
  onTestFinished(async () => {
    for (const { socket } of connections) socket.destroy();
    server.close();
    await simulator.close();
  });
  return { ...address, connections, statements };
}
