# The panels of the real leaderboard (`make real`). The files are others' work and are not shipped.
# `read` and `prepare` are arguments of read_panel and estimate; `rows` and `columns` are slices of
# what is read; `also` names the further questions that suit the panel.
# The weights of `auto` are fitted to these panels, among others.
fred_md:
  what: US macro, monthly
  file: fred_md.csv
  publisher: St. Louis Fed (McCracken and Ng)
  copy: YYChristopher/NMSP-MIDAS
  prepare: {start: 1970-01, end: 2019-12}
  also: [shocks]
fred_qd:
  what: US macro, quarterly
  file: fred_qd.csv
  publisher: St. Louis Fed (McCracken and Ng)
  copy: lucashare/backcasting
  prepare: {start: 1970-01, end: 2019-12}
  also: [shocks]
industries:
  what: Returns of 49 US industries
  file: 49_Industry_Portfolios.CSV
  publisher: Kenneth R. French
  copy: jy2915/Inflation
  prepare: {start: 1970-01, end: 2019-12}
house_prices:
  what: House prices by US state
  file: hpi_at_state.csv
  publisher: FHFA
  copy: nickli1209/housing-data
  prepare: {transform: logdiff}
  also: [shocks, trends]
yields:
  what: US yields at 17 maturities
  file: diebold_li.mat
  publisher: Diebold and Li
  copy: malphons/x0-Diebold-Li-Kalman-Forecast
  columns: [17]
  prepare: {transform: diff}
  also: [trends]
growth:
  what: GDP growth by country
  file: world_bank_wdi.csv
  publisher: World Bank
  copy: jjchat/spatio-tempo-correlation
  prepare: {start: 1975, end: 2015}
inflation:
  what: Consumer prices by country
  file: global_economy.csv
  publisher: World Bank, in the R package tsibbledata
  copy: vincentarelbundock/Rdatasets
  read: {series_column: Country, value_column: CPI}
  prepare: {start: 1971, end: 2015, transform: logdiff}
confidence:
  what: Business confidence by country
  file: oecd_bci.csv
  publisher: OECD
  copy: shipped, in papers/wang_jiang/oecd/data
  prepare: {transform: diff}
  also: [shocks]
leading:
  what: Leading indicators, in smoothed levels
  file: oecd_cli.csv
  publisher: OECD
  copy: shipped, in papers/wang_jiang/oecd/data
exchange_rates:
  what: Daily euro exchange rates
  file: ecb_rates.csv.gz
  publisher: ECB
  copy: andkaps97/EUR-FX-PCA-Clustering-Pipeline
  prepare: {start: 2015, end: 2018, transform: logdiff}
  also: [trends]
euro_prices:
  what: Consumer prices in Europe, monthly
  file: CPIEurope200015.rda
  publisher: Eurostat, in the R package SLBDD
  copy: cran/SLBDD
  prepare: {transform: logdiff}
tourism:
  what: Holiday trips by Australian region, seasonal
  file: tourism.csv
  publisher: Tourism Research Australia, in the R package tsibble
  copy: vincentarelbundock/Rdatasets
  read: {where: {Purpose: Holiday}, series_column: Region, value_column: Trips}
  prepare: {transform: diff}
livestock:
  what: Australian slaughterings, seasonal
  file: aus_livestock.csv
  publisher: Australian Bureau of Statistics, in the R package tsibbledata
  copy: vincentarelbundock/Rdatasets
  read: {series_column: [Animal, State], value_column: Count}
  prepare: {start: 1980-02, end: 2018-12, transform: logdiff}
hepatitis:
  what: Hepatitis A cases by US state
  file: us_contagious_diseases.csv
  publisher: Project Tycho, in the R package dslabs
  copy: vincentarelbundock/Rdatasets
  read: {where: {disease: Hepatitis A}, series_column: state, value_column: count}
  prepare: {transform: logdiff}
air_quality:
  what: Hourly particulates in Taiwan, every fourth sensor
  file: TaiwanAirBox032017.rda
  publisher: AirBox, in the R package SLBDD
  copy: cran/SLBDD
  rows: [400]
  columns: [null, null, 4]
  prepare: {transform: diff}

euro_area:
  what: Euro-area macro, monthly
  file: BM14_M.rda
  publisher: Banbura and Modugno, in the R package dfms
  copy: SebKrantz/dfms
  prepare: {transform: diff}
  also: [shocks, trends]
portfolios:
  what: Returns of 100 US portfolios
  file: FamaFrench.rda
  publisher: Kenneth R. French, in the R package HDTSA
  copy: cran/HDTSA
  columns: [1, null]
unemployment:
  what: Unemployment rates by US state
  file: ststdsadata.xlsx
  publisher: Bureau of Labor Statistics
  copy: SimonSHon/Google-Job-search
  read: {series_column: state_long, value_column: unemp_rate}
  prepare: {transform: diff}
  also: [shocks, trends]
stock_indices:
  what: Daily stock indices, the last 750 days
  file: Stockindexes99world.rda
  publisher: The R package SLBDD
  copy: cran/SLBDD
  rows: [-751, null]
  prepare: {transform: logdiff}
corn:
  what: Corn yields by US state
  file: nass.corn.csv
  publisher: USDA, in the R package agridat
  copy: vincentarelbundock/Rdatasets
  read: {series_column: state, value_column: yield}
  prepare: {transform: logdiff}
  also: [trends]
cigarettes:
  what: Cigarette sales by US state
  file: Cigar.csv
  publisher: Baltagi and Levin, in the R package plm
  copy: vincentarelbundock/Rdatasets
  read: {date_column: year, series_column: state, value_column: sales}
  prepare: {transform: logdiff}
offences:
  what: Offences in New South Wales by type
  file: nsw_offences.csv
  publisher: NSW BOCSAR, in the R package fpp3
  copy: vincentarelbundock/Rdatasets
  prepare: {transform: diff}
euro_accounts:
  what: National accounts of euro members, quarterly
  file: UMEdata20002018.rda
  publisher: Eurostat, in the R package SLBDD
  copy: cran/SLBDD
  prepare: {transform: logdiff}
  also: [shocks, trends]
