"""The words of table headers in English, French, Spanish, Portuguese and German, folded."""

import re
from functools import lru_cache

from hydrofreq.readers.sheet import fold


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


YEAR = _words(
    "year years yr yyyy wy wateryear hydroyear hyear annee annees an ans ano anos anio anno "
    "jahr jahre abflussjahr wasserjahr kalenderjahr hydrojahr"
)
MONTH = _words("month months mon mo mois mes monat")
DAY = _words("day dd dy doy yday jday jour dia tag")
DATE = _words(
    "date dates dt datetime timestamp fecha data datum zeitpunkt zeitstempel horodate horodatage "
    "yyyymmdd"
)
CLOCK = _words("time hour hr heure hora uhrzeit zeit stunde tm hh")
WATER_YEAR = _words(
    "wy water wateryear hydroyear hyear hydro hydrological hydrologic hydrologique hidrologico "
    "hydrologisches abflussjahr wasserjahr hydrojahr"
)

STATION = _words(
    "station stations stn sta site sites gauge gage gauges location poste estacion estacao "
    "posto sitio pegel messstelle stationsnummer pegelnummer messstellennummer stationid siteid "
    "messstellen stazione"
)
IDENTIFIER = _words(
    "id no nr num number numero nummer n code codigo cod ref reference identifiant clave staid ids "
    "codice"
)
NAME = _words("name nm nom libelle nombre nome stationsname pegelname")
RIVER = _words("river stream watercourse riviere cours fleuve rio fluss gewasser gewaesser")
FLAG = _words(
    "flag flags cd code codes quality qualite calidad qualidade qualitat qualifier qualification "
    "qc symbol sym status statut estado remark remarks remarque remarques note notes nota notas "
    "comment comments commentaire commentaires comentario comentarios observaciones observacoes "
    "bemerkung bemerkungen kommentar grade approval prufstatus pruefstatus qualitaets qualitats"
)
UNIT = _words("unit units unite unites unidad unidade einheit uom")
PARAMETER = _words("parameter param parametre parametro variable variavel grandeur measure")

FLOW = _words(
    "flow flows discharge discharges streamflow runoff inflow outflow peakflow q qmax qmin qp "
    "qpeak qmean qmoy qmed qix qjx qmj qj qi qmna vcn qobs qsim qmd qci debit debits caudal "
    "caudales caudais gasto gastos vazao vazoes descarga abfluss abflusse durchfluss hq nq mq "
    "scheitelabfluss hochwasserabfluss spitzenabfluss hochstabfluss jahreshochstabfluss"
)
LEVEL = _words(
    "level levels stage height ht wl wse elevation surge tide h hmax w hw niveau niveaux hauteur "
    "hauteurs cote surcote nivel niveles altura cota cotas wasserstand pegelstand"
)
RAINFALL = _words(
    "rain rainfall precipitation precipitations precip prcp ppt rr pmax pj pjmax pluie pluies "
    "lluvia precipitacion chuva precipitacao niederschlag regen niederschlagshohe "
    "niederschlagshoehe rsk neerslag"
)
INTENSITY = _words(
    "intensity intensities intensite intensites intensidad intensidades intensidade intensita "
    "intensitat regenspende"
)
RAIN_BY_DURATION = RAINFALL | INTENSITY | _words("pioggia piogge precipitazione precipitazioni idf")
DURATION = _words(
    "duration durations dur duree durees duracion duraciones duracao durata dauer dauerstufe duur"
)
OTHER_QUANTITY = _words(
    "temperature temp temperatura temperatur wind vent viento vento speed velocity vitesse "
    "velocidad velocidade volume volumen duration duree duracion dauer snow neige sediment"
)
VALUE = _words(
    "value values val valeur valeurs valor valores wert werte messwert peak peaks amax am ams "
    "max maxi maximum maxima maximal maximale maximaux maximo maximos maximas maximaler "
    "min mini minimum minima minimal minimale minimo low flood floods crue crues pointe etiage "
    "pico punta avenida crecida cheia hochwasser scheitel jahresmaximum hochstwert extreme "
    "obs observed observation observations observe observado sim simulated simule measured result"
)
MAXIMA = _words(
    "peak peaks peakflow qpeak amax ams max maxi maximum maxima maximal maximale maximales "
    "maximaux maximo maximos maximas maximaler qmax hmax pmax pjmax qix qjx hq "
    "flood floods crue crues pointe pico punta avenida crecida cheia hochwasser scheitel "
    "jahresmaximum hochstwert highest largest "
    "scheitelabfluss hochwasserabfluss spitzenabfluss hochstabfluss jahreshochstabfluss"
)
MINIMA = _words(
    "min mini minimum minima minimal minimale minimales minimaux minimo minimos minimas qmin nq "
    "qmna vcn low lowest etiage"
)
ANNUAL = _words(
    "annual yearly amax annuel annuelle annuels annuelles anual anuales anuais jahrlich jahres "
    "jahresmaximum jahreshochstabfluss"
)
GAP = _words(
    "missing nodata gap gaps invalid fill manquant manquante manquantes manquants lacune lacunes "
    "faltante faltantes falha falhas fehlwert fehlwerte fehlkennung lucke lucken"
)
AVERAGE = _words(
    "mean average avg total sum median moyen moyenne somme media medio promedio suma soma "
    "mittel mittelwert summe annual annuel anual"
)
SORTED = _words(
    "ranked sorted ordered descending ascending classe classes trie tries ordenado ordenados "
    "ordenada sortiert"
)
WORKING = SORTED | _words(
    "rank ranks ranking rang rango probability prob probabilite probabilidad probabilidade "
    "wahrscheinlichkeit exceedance exceedence depassement aep ari frequency freq frequence "
    "frecuencia frequencia plotting return recurrence retour retorno jahrlichkeit "
    "wiederkehrintervall wiederkehrzeit log ln gumbel weibull gringorten hazen cunnane gev fitted "
    "ajuste variate reduced reduite reducida deviation ecart residual squared cumulative cumul "
    "decyear decimaldate decimal percent pct coverage completeness count missing anomaly unnamed"
)
WORKING_DETAIL = _words(
    "period periode periodo tempo temps interval intervalle position variable non empirical "
    "empirique empirica experimentale theoretical theorique excedencia chance order ordre dec qm "
    "qbar xm xbar xi from"
)
PLACE = _words(
    "area superficie surface flache einzugsgebiet drainage lat latitude latitud lon long lng "
    "longitude longitud altitude altitud easting northing"
)
PLACE_DETAIL = _words("km mi sq sqkm catchment basin bassin versant bv cuenca dd deg dec wgs")
WATERCOURSE = _words("creek brook beck burn lake")
COUNTER = _words(
    "no nr n num number numero nummer sl s sr serial order ordre orden ordem index idx i m d j "
    "lfd row"
)
UNIT_WORDS = _words("m s mm cm ft cfs cms cumecs")
ENGLISH = _words("year yr wy day month time flow discharge level stage peak value rainfall")
# Words that qualify a quantity, or join others, and so never tell one station from another.
QUALIFIER = WATER_YEAR | _words(
    "of the at in on per by and for de du des d l la le les en par a au del el do da em por der "
    "die im pro eau agua yearly annuelle annuels annuelles anuales anuais jahrlich jahrlicher "
    "jahres daily journalier journaliere journaliers diario diaria tages monthly mensuel mensual "
    "mensal hourly instantaneous instant inst instantane instantaneo instantanea recorded "
    "calendar civile corrected corrige corregido adjusted raw brut natural naturel naturalised "
    "gauged modelled modeled estimated revised old new original final winter summer hiver ete "
    "highest largest lowest occurrence utc tu gmt local series serie sheet feuil feuille hoja "
    "folha planilha tabelle table daten donnees datos dados record input copy backup summary "
    "results resultats analysis analyse fit working calc calcul calculs calculations"
)

TIME = YEAR | MONTH | DAY | DATE | CLOCK
QUANTITY = FLOW | LEVEL | RAINFALL | OTHER_QUANTITY
KNOWN = TIME | QUANTITY | VALUE | AVERAGE | QUALIFIER | STATION | IDENTIFIER


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """A header's words and numbers. `PeakFlow_2` gives peak, flow and 2."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])|[°º]", " ", text[:200])
    return tuple(re.findall(r"[^\W\d_]+|\d+", fold(spaced)))


def names_something(text: str) -> bool:
    """Whether a text holds more than the words of the trade, small numbers and years."""
    return any(
        not re.fullmatch(r"\d{1,2}|(?:19|20)\d\d", word)
        if word.isdigit()
        else len(word) > 1 and word not in KNOWN
        for word in words(text)
    )
