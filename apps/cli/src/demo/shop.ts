const CUSTOMERS = 2000;
const STATUSES = ['delivered', 'delivered', 'delivered', 'delivered', 'shipped', 'shipped', 'paid'];

/** A script that makes a small shop. The orders are generated, and the same each time. */
export function shopScript(): string {
  const statements = [
    "CREATE KEYSPACE shop WITH replication = {'class': 'SimpleStrategy', 'replication_factor': 3}",
    'CREATE TABLE shop.orders (customer_id int, order_id int, status text, total decimal, PRIMARY KEY (customer_id, order_id))',
  ];
  const next = sequence();
  let order = 0;
  for (let customer = 1; customer <= CUSTOMERS; customer++) {
    for (let remaining = 1 + next(5); remaining > 0; remaining--) {
      const status = next(25) === 0 ? 'refunded' : STATUSES[next(STATUSES.length)];
      const total = (500 + next(20_000)) / 100;
      statements.push(
        `INSERT INTO shop.orders (customer_id, order_id, status, total) VALUES (${customer}, ${++order}, '${status}', ${total})`,
      );
    }
  }
  return statements.join(';\n');
}

/** Whole numbers below a limit, from a linear congruential generator. */
function sequence(): (limit: number) => number {
  let state = 1;
  return (limit) => {
    state = (state * 48_271) % 2_147_483_647;
    return state % limit;
  };
}
