// Typed operations: pairs each flight with its route, and then works on whole groups of objects.
// Run it from the project's root: npx tsx examples/flights.ts
import { type Infer, Session, t } from 'firesteel';

const Flight = t.struct({ flight_id: t.int, route_id: t.int, delay_minutes: t.nullable(t.int) });
const Route = t.struct({ route_id: t.int, origin: t.string, destination: t.string });
const Delay = t.struct({ origin: t.string, flight: t.int, minutes: t.int });

const session = await Session.create();
const flights = session.read.parquet('examples/data/flights.parquet').as(Flight);
const routes = session.read.csv('examples/data/routes.csv').as(Route);

const byOrigin = flights
  .joinWith(routes, flights.col('route_id').equalTo(routes.col('route_id')))
  .map(
    ({ _1: flight, _2: route }) => ({
      origin: route.origin,
      flight: flight.flight_id,
      minutes: flight.delay_minutes ?? 0,
    }),
    Delay,
  )
  .groupByKey((delay) => delay.origin, t.string);

type Delay = Infer<typeof Delay>;
const worstFirst = (a: Delay, b: Delay): number => b.minutes - a.minutes || a.flight - b.flight;

console.log('The two worst delays from each airport:');
await byOrigin
  .flatMapGroups((_origin, delays) => delays.sort(worstFirst).slice(0, 2), Delay)
  .orderBy('origin', 'flight')
  .show(6);

console.log('Minutes lost in all:');
await byOrigin
  .mapValues((delay) => delay.minutes, t.int)
  .reduceGroups((total, minutes) => total + minutes)
  .orderBy('key')
  .show();

await session.close();
