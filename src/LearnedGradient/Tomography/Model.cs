namespace LearnedGradient;

/// <summary>A trained unrolled network, with what it was trained for.</summary>
public sealed class Model : IDisposable
{
    /// <summary>Wraps a scheme, to be disposed with the model.</summary>
    /// <param name="scheme">The trained scheme.</param>
    /// <param name="acquisition">
    /// The CT problem that it was trained on with <see cref="Tomography"/>, or null for any other.
    /// </param>
    public Model(LearnedScheme scheme, Acquisition? acquisition = null)
        : this(scheme, ModelCard.For(scheme.Architecture, acquisition))
    {
    }

    internal Model(LearnedScheme scheme, ModelCard card) => (Scheme, Card) = (scheme, card);

    /// <summary>The scheme. Move it with <c>Scheme.to(device)</c> to reconstruct on another device.</summary>
    public LearnedScheme Scheme { get; }

    /// <summary>The scanner that it was trained for, or null if it is not tied to one.</summary>
    public Acquisition? Acquisition => Card.Acquisition;

    /// <summary>What it takes as known of the objects and their scans, if anything. It is stored with the model.</summary>
    /// <exception cref="ArgumentException">The scheme is not adaptive, or the model is tied to a scanner.</exception>
    public FixedSetup? Setup
    {
        get => Card.Setup;
        init => Card = Card with { Setup = value };
    }

    internal ModelCard Card { get; private init; }

    /// <summary>Poses a scan's problem as the scheme expects it, for an <see cref="Example"/>.</summary>
    public InverseProblem Pose(Acquisition acquisition) => Card.Pose(acquisition);

    /// <inheritdoc/>
    public void Dispose() => Scheme.Dispose();
}
