# Rscript haven.R write FOLDER: writes simulated data in each format that haven can.
# Rscript haven.R read FOLDER FILE...: writes what haven reads in each file to FOLDER/1.txt, FOLDER/2.txt and so on.
library(haven)
arguments <- commandArgs(trailingOnly = TRUE)
folder <- arguments[2]

write_samples <- function() {
  set.seed(1)
  n <- 300
  some <- function(...) sample(c(...), n, replace = TRUE)
  common <- data.frame(
    real = c(NA, 0, rnorm(n - 2) * 10^runif(n - 2, -30, 30)),
    whole = some(NA, -2000000000L, -100L, 0L, 151L, 152L, 2000000000L),
    place = some("Tromsø", "Łódź", "東京", "", " Oslo"),
    day = as.Date("1970-01-01") + some(NA, -40000:40000),
    moment = as.POSIXct("2020-03-02 10:00:00", tz = "UTC") + some(NA, -3e9, 0.25, 86399)
  )
  clock <- hms::hms(some(NA, 0, 3600.5, 200000))
  note <- paste0(strrep("é0123456", some(0, 28, 29, 57, 300)), some(1:200))
  tagged <- some(1, 2.5, tagged_na("a"), tagged_na("z"))
  path <- function(name) file.path(folder, name)

  stata <- cbind(common, tagged, arm = labelled(some(-1L, 2L, 3L), c(usual = -1L, "new one" = 2L)))
  for (version in c(8, 10, 12)) {
    write_dta(stata[names(stata) != "place"], path(paste0(version, ".dta")), version = version)
  }
  write_dta(data.frame(note = gsub("é", "ee", note)), path("13.dta"), version = 13)
  for (version in 14:15) {
    write_dta(cbind(stata, note, again = rev(note)), path(paste0(version, ".dta")), version = version)
  }

  spss <- cbind(common, clock, a_name_longer_than_eight = note, größe = 1:n)
  spss$score <- labelled_spss(some(1, 2, 8, 9, 97, 99), c(low = 1, refused = 99), na_values = 8, na_range = c(90, Inf))
  spss$code <- labelled_spss(some("a", "b", "x"), c(Ålesund = "a", unknown = "x"), na_values = "x")
  spss$wide <- labelled_spss(some("north-western", "none", "n.k."), c(NW = "north-western"), na_values = "none")
  for (compress in c("none", "byte", "zsav")) {
    write_sav(spss, path(paste0(compress, ".sav")), compress = compress)
  }

  sas <- cbind(common, clock, tagged = some(1, 2.5, tagged_na("A"), tagged_na("Z")))
  write_sas(cbind(sas, note), path("data.sas7bdat"))
  write_xpt(sas, path("five.xpt"), version = 5)
  write_xpt(data.frame(x = 1:3), path("short.xpt"), version = 5)
  attr(sas$real, "label") <- strrep("A long label. ", 9)
  write_xpt(cbind(sas, a_name_longer_than_eight = 1:n), path("eight.xpt"), version = 8)
}

# A line for each name, label and cell: a letter for its kind, and its value.
describe <- function(name, column) {
  values <- as.vector(unclass(zap_missing(zap_labels(column))))
  number <- function(kind, x) ifelse(is.na(x), "_", paste0(kind, sprintf("%.17g", x)))
  cells <- if (is.character(values)) {
    ifelse(is.na(values), "_", paste0("T", values))
  } else if (inherits(column, "Date")) {
    number("D", values)
  } else if (isTRUE(grepl("^%tc[HMS:]+$", attr(column, "format.stata")))) {
    number("N", (values + 3653 * 86400) / 86400)
  } else if (inherits(column, "POSIXct")) {
    number("D", values / 86400)
  } else if (inherits(column, "hms")) {
    number("N", values / 86400)
  } else {
    number("N", as.double(values))
  }
  labels <- attr(column, "labels", exact = TRUE)
  range <- attr(column, "na_range")
  dropped <- is.na(labels) | labels %in% attr(column, "na_values")
  if (!is.null(range)) dropped <- dropped | (labels >= range[1] & labels <= range[2])
  labels <- labels[!dropped]
  c(paste0("C", name), sprintf("L%s=%s", labels, trimws(names(labels))), cells)
}

read_file <- function(path) {
  switch(tools::file_ext(path),
    dta = read_dta(path),
    sas7bdat = read_sas(path),
    xpt = read_xpt(path),
    read_sav(path, user_na = TRUE)
  )
}

if (arguments[1] == "write") write_samples()
for (index in seq_along(arguments[-(1:2)])) {
  table <- read_file(arguments[index + 2])
  lines <- unlist(Map(describe, names(table), table))
  writeLines(enc2utf8(lines), file.path(folder, paste0(index, ".txt")), sep = "\036", useBytes = TRUE)
}
