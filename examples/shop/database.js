import { setImmediate as roundTrip } from 'node:timers/promises'

export const PRODUCTS = [
  { name: 'Kettle', price: 40 },
  { name: 'Teapot', price: 25 },
  { name: 'Mug', price: 8 },
]

const RATES = { USD: 1, EUR: 0.9, GBP: 0.8 }

const CUSTOMERS = [{ username: 'demo', password: 'tea-for-two', currency: 'GBP', wishes: ['Teapot'] }]

export function findCustomer(username) {
  return CUSTOMERS.find((customer) => customer.username === username)
}

export function findCurrency(code) {
  return Object.hasOwn(RATES, code) ? { code, rate: RATES[code] } : findCurrency('USD')
}

export async function fetchCart(customer) {
  await roundTrip()
  return { owner: customer.username, items: PRODUCTS.slice(0, 2) }
}
