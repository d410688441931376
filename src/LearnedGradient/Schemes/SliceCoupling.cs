namespace LearnedGradient;

/// <summary>How the images of a batch bear on each other in <see cref="PyramidDescent"/>. By default they do not.</summary>
internal class SliceCoupling(IPyramidScheme scheme)
{
    protected IPyramidScheme Scheme => scheme;

    /// <summary>The unit in which the networks see the images, where the level does not know it.</summary>
    public virtual Tensor Amplitude(Tensor guess) => Pyramids.Amplitude(guess);

    /// <summary>Improves the first guess, which is in the networks' unit. The measured data are not.</summary>
    public virtual Tensor Refine(ProblemLevel level, Tensor guess, Tensor measured, Tensor unit) => guess;

    /// <summary>The update of each of a level's iterations. The level's data g are in the networks' unit.</summary>
    public virtual Func<int, Update> Updates(ProblemLevel level, Tensor g, Tensor unit, int[] iterations, bool isLast)
    {
        Tensor features = scheme.Features(level, g);
        return iteration => scheme.UpdateAt(iteration, features);
    }
}
