/* What ISO 4217 says about a currency. */
#ifndef PLATEN_LOCALE_NUMBERS_CURRENCY_H
#define PLATEN_LOCALE_NUMBERS_CURRENCY_H

/* How many decimals the minor unit of "USD" stands for. -1 if the currency is unknown or, like
 * gold, has no minor unit. */
int platen_minor_unit_digits(const char code[4]);

#endif
