// Joins cities in a JSON file with hotels in a SQLite database, and prints the query's four plans.
// Run it from the project's root: npx tsx examples/cities.ts
import { col, Session, sum, t } from 'firesteel';

const City = t.struct({ name: t.string, country: t.string, continent: t.string });
const Hotel = t.struct({ city: t.string, stars: t.int, rooms: t.bigint });

const session = await Session.create();
const cities = session.read.json('examples/data/cities.json').as(City);
const hotels = session.read.jdbc('jdbc:sqlite:examples/inputs/hotels.db', 'hotels');

// The optimizer reads both lambdas, and hands the second to SQLite.
const rooms = cities
  .filter((city) => city.continent === 'Europe')
  .join(hotels.filter((hotel) => hotel.stars === 5n).as(Hotel), col('name').equalTo(col('city')))
  .groupBy('country')
  .agg(sum('rooms').as('rooms'))
  .orderBy(col('rooms').desc(), 'country');

await rooms.explain('extended');
await rooms.show();
await session.close();
