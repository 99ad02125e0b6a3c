import { offline, problem, silence } from './fakes.js';

export const losses = {
  'never arrives': silence,
  'is cut off': offline,
  'is lost by a proxy': () => new Response('<html>', { status: 504 }),
};

/** Rotates the refresh token as the server does, with its retry window, and loses the answers of the first `seconds`, or the first one. */
export function rotateAndLose(server, loss, seconds = 0) {
  const rotate = server.routes['/v1/session/refresh'];
  let rotated;
  server.routes['/v1/session/refresh'] = (body, signal) => {
    const first = !rotated;
    rotated ??= { at: Date.now(), tokens: rotate() };
    const age = (Date.now() - rotated.at) / 1000;
    if (first || age < seconds) return loss(body, signal);
    return age < 30 ? rotated.tokens : problem('unauthenticated', 401);
  };
}
