namespace LearnedGradient;

/// <summary>
/// Minimises <c>‖T(x) - g‖² / 2 + λ TV(x)</c> for any operator T, by Chambolle and Pock's method; if T is not linear, in
/// Valkonen's form. TV is in pixel differences, along every axis of the operator's domain, or along two if it declares none.
/// </summary>
/// <param name="forward">The forward operator T.</param>
/// <param name="norm">‖T‖, or a bound on the norm of its derivative.</param>
/// <param name="options">The settings.</param>
public sealed class ChambollePock(Operator forward, double norm, TvOptions options)
{
    // τ ‖K‖². Large primal steps and small dual ones suit operators whose fine detail has small singular values.
    private const double StepBalance = 10;

    // A run has converged when so many iterations change each image by less than this fraction. On three simulated volumes of 25
    // to 40 dB, a tuning that stopped there came within 0.01 dB of whole runs.
    private const int CheckInterval = 10;
    private const double Tolerance = 3e-4;

    private readonly SpatialGradient gradient = new() { Axes = forward.Domain.Shape.Count is > 0 and int axes ? axes : 2 };

    /// <summary>Moves a discrepancy's dual variable, in place, by a step towards a prediction, and returns its pull.</summary>
    internal delegate Tensor DualAscent(Tensor dual, Tensor predicted, double step);

    /// <summary>Reconstructs a batch.</summary>
    /// <param name="data">The measured data g.</param>
    /// <param name="start">The first iterate, which is left as it is.</param>
    /// <exception cref="ArgumentException">The options have no weight, or a tensor has the wrong shape.</exception>
    public Tensor Solve(Tensor data, Tensor start) => Tensors.Scoped(() =>
    {
        double weight = options.Weight ?? throw new ArgumentException("The solver needs a TvOptions.Weight.");
        using IDisposable inference = no_grad();
        return Solve(LeastSquares(forward.Range.Require(data)), start.clone(), start.new_full([1], weight));
    });

    internal static DualAscent LeastSquares(Tensor data) =>
        (dual, predicted, step) => dual.add_(predicted - data, step).div_(1 + step);

    /// <summary>
    /// Improves x in place, with a λ for each item of the batch. Given a <paramref name="last"/> iterate, it goes on from there
    /// if that had converged, and stops once it has converged itself.
    /// </summary>
    internal Tensor Solve(DualAscent ascend, Tensor x, Tensor weights, TvIterate? last = null)
    {
        // The steps give T and ∇ each half of the bound τ σ ‖K‖² ≤ 1.
        double tau = StepBalance / Math.Max(1e-30, norm * norm);
        double dataStep = 0.49 / StepBalance, edgeStep = 0.49 / (tau * gradient.SquaredNorm);
        x = x.contiguous();
        Tensor dataDual = zeros_like(forward.Apply(x));
        if (last?.Converged is var (image, known, _))
            (x, dataDual) = (x.copy_(image), dataDual.copy_(known));

        Tensor extrapolated = x.clone();
        Tensor? earlier = last is null ? null : x.clone();
        var steps = new TvSteps(gradient, options, x, extrapolated, weights, edgeStep, tau, last?.Converged?.EdgeDual);
        last?.Dispose();
        for (int iteration = 1; iteration <= options.Iterations; iteration++)
        {
            using DisposeScope scope = NewDisposeScope();
            Linearization predicted = forward.Linearize(extrapolated);
            steps.Take(predicted.Adjoint(ascend(dataDual, predicted.Value, dataStep)));
            if (earlier is not null && iteration % CheckInterval == 0 && HasSettled(earlier, x))
            {
                last!.Keep(x, dataDual, steps.Dual);
                break;
            }
        }

        return x;
    }

    /// <summary>Also brings the earlier image up to date.</summary>
    private static bool HasSettled(Tensor earlier, Tensor x)
    {
        bool isStill = earlier.sub_(x).square().SumEach().le(x.square().SumEach() * (Tolerance * Tolerance)).all().item<bool>();
        earlier.copy_(x);
        return isStill;
    }
}
