#include "readers/grid/statistic.h"

#include <string.h>

#include "base/text.h"
#include "base/unicode.h"

/* A longer text is a remark, whatever words it has. */
enum { MOST_LABEL_WORDS = 4, LONGEST_LABEL = 100 };

/* Each word is in lower case, and has a space on both sides. */
static const char *const VOCABULARY[] = {
    [STATISTIC_TOTAL] =
        " total totals subtotal subtotals sum sums summe summen gesamt insgesamt gesamtsumme "
        "zwischensumme ergebnis gesamtergebnis teilergebnis totaux somme suma totales totale "
        "totali subtotale somma soma totais totaal subtotaal eindtotaal som summa totalt delsumma "
        "totalsumma yhteensä razem ogółem celkem součet spolu összesen összeg toplam ukupno jumlah "
        "tổng σύνολο άθροισμα итог итого итоги всего сумма разом всього сума общо المجموع "
        "الإجمالي סה״כ कुल รวม 合计 总计 小计 汇总 总和 合計 総計 總計 小計 集計 합계 총계 소계 σ "
        "∑ ",
    [STATISTIC_MEAN] =
        " average averages avg mean means mittelwert mittel durchschnitt moyenne media média "
        "promedio gemiddelde gemiddeld medel medelvärde gennemsnit gjennomsnitt keskiarvo średnia "
        "průměr átlag ortalama среднее середнє 平均 平均值 平均値 평균 ø ⌀ ",
    [STATISTIC_LEAST] = " min minimum mínimo minimo минимум 最小 最小值 最小値 ",
    [STATISTIC_GREATEST] = " max maximum máximo massimo максимум 最大 最大值 最大値 ",
    [STATISTIC_OTHER] = " count anzahl median médiane mediana медиана stdev stddev std sd "
                        "deviation standardabweichung variance varianz écart ",
};

/* These only qualify a statistic, as in "grand total" and "sous-total". */
static const char QUALIFIERS[] = " grand sub overall standard sous général general geral generale "
                                 "complessivo parziale genel type value dev общий промежуточный ";

static const char BETWEEN_WORDS[] = " \t\n.,:;=-_/*()[]<>'\"";

static enum statistic statistic_of(const char *spaced_word)
{
    for (enum statistic each = STATISTIC_TOTAL; each <= STATISTIC_OTHER; each++)
        if (strstr(VOCABULARY[each], spaced_word))
            return each;
    return STATISTIC_NONE;
}

struct label label_of(const char *text)
{
    if (strlen(text) > LONGEST_LABEL)
        return (struct label){0};
    struct arena arena = {0};
    struct label label = {STATISTIC_NONE, true};
    size_t words = 0;
    char *rest = unicode_lower(text, &arena);
    for (const char *word; (word = strsep(&rest, BETWEEN_WORDS));) {
        if (!*word)
            continue;
        const char *spaced = arena_format(&arena, " %s ", word);
        const enum statistic named = statistic_of(spaced);
        label.statistic = MAX(label.statistic, named); /* "total average" is an average */
        label.is_whole &= named || strstr(QUALIFIERS, spaced);
        words++;
    }
    arena_free(&arena);
    return label.statistic && words <= MOST_LABEL_WORDS ? label : (struct label){0};
}
