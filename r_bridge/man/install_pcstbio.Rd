\name{install_pcstbio}
\alias{install_pcstbio}
\title{Install the Python Half}
\description{
Makes a Python environment for this package, in \code{tools::R_user_dir("pcstbio")}.
}
\usage{
install_pcstbio(source = NULL, python = NULL)
}
\arguments{
  \item{source}{What pip installs: a clone, a wheel or git+URL. By default, the copy that this
    package took along when it was installed from a clone.}
  \item{python}{Python 3.11 or newer. By default, one on the PATH.}
}
\details{
The package uses the Python that reticulate is already running, or else \code{RETICULATE_PYTHON},
this environment, or a Python on the PATH that has \code{pcst_bio}, in that order.
}
\value{
The new Python's path, invisibly.
}
\examples{
\dontrun{install_pcstbio()}
}
