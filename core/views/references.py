"""The works that a report may cite, by the words that cite them."""

REFERENCES = {
    "Anselin 1995": "Anselin, L. (1995). Local indicators of spatial association: LISA. "
    "Geographical Analysis 27(2), 93–115.",
    "Bali et al. 2011": "Bali, J. L., Boente, G., Tyler, D. E. and Wang, J.-L. (2011). Robust "
    "functional principal components: a projection-pursuit approach. The Annals of Statistics "
    "39(6), 2852–2882.",
    "Benjamini and Hochberg 1995": "Benjamini, Y. and Hochberg, Y. (1995). Controlling the false "
    "discovery rate: a practical and powerful approach to multiple testing. Journal of the Royal "
    "Statistical Society, Series B 57(1), 289–300.",
    "Besag and Clifford 1991": "Besag, J. and Clifford, P. (1991). Sequential Monte Carlo "
    "p-values. Biometrika 78(2), 301–304.",
    "Beyaztas, Mandal and Shang 2024": "Beyaztas, U., Mandal, A. and Shang, H. L. (2024). "
    "Enhancing spatial functional linear regression with robust dimension reduction methods. "
    "arXiv:2410.19140.",
    "Dong, Du and Gardner 2020": "Dong, E., Du, H. and Gardner, L. (2020). An interactive "
    "web-based dashboard to track COVID-19 in real time. The Lancet Infectious Diseases 20(5), "
    "533–534.",
    "Gasparrini 2022": "Gasparrini, A. (2022). A tutorial on the case time series design for "
    "small-area analysis. BMC Medical Research Methodology 22, 129.",
    "Gasparrini, Armstrong and Kenward 2010": "Gasparrini, A., Armstrong, B. and Kenward, M. G. "
    "(2010). Distributed lag non-linear models. Statistics in Medicine 29(21), 2224–2234.",
    "Geary 1954": "Geary, R. C. (1954). The contiguity ratio and statistical mapping. The "
    "Incorporated Statistician 5(3), 115–146.",
    "Getis and Ord 1992": "Getis, A. and Ord, J. K. (1992). The analysis of spatial association "
    "by use of distance statistics. Geographical Analysis 24(3), 189–206.",
    "Marshall 1991": "Marshall, R. J. (1991). Mapping disease and mortality rates using empirical "
    "Bayes estimators. Applied Statistics 40(2), 283–294.",
    "Moran 1950": "Moran, P. A. P. (1950). Notes on continuous stochastic phenomena. Biometrika "
    "37(1/2), 17–23.",
    "Riebler et al. 2016": "Riebler, A., Sørbye, S. H., Simpson, D. and Rue, H. (2016). An "
    "intuitive Bayesian spatial model for disease mapping that accounts for scaling. Statistical "
    "Methods in Medical Research 25(4), 1145–1165.",
    "Serneels et al. 2005": "Serneels, S., Croux, C., Filzmoser, P. and Van Espen, P. J. (2005). "
    "Partial robust M-regression. Chemometrics and Intelligent Laboratory Systems 79, 55–64.",
}
