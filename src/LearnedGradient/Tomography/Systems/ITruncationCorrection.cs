namespace LearnedGradient;

/// <summary>Continues the projections of an object that is wider than the detector.</summary>
internal interface ITruncationCorrection
{
    /// <summary>The cells that it adds on either side.</summary>
    (int Before, int After) Added { get; }

    /// <summary>From measured line integrals <c>[row, view, cell]</c> to those of the wider detector.</summary>
    Tensor Complete(Tensor lineIntegrals);
}
