namespace Downrun.Hosting.Tokens;

/// <summary>From the viewer on, each role may do all that the one before it may. Stored tokens hold these values.</summary>
internal enum Role
{
    /// <summary>Computes items whose results can be checked, and may do nothing else.</summary>
    Worker = -2,

    /// <summary>Computes any item, and may do nothing else.</summary>
    TrustedWorker = -1,

    /// <summary>Reads every job and certificate.</summary>
    Viewer = 0,

    /// <summary>Submits jobs, and stops and deletes those.</summary>
    Submitter = 1,

    /// <summary>Stops and deletes anyone's.</summary>
    Admin = 2,
}
